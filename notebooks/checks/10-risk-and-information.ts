// How the exercises of the notebook with this name are marked. It gives the answers away.

export function evenWeight() {
  const hint = (answer: number) =>
    answer > 1
      ? "Give a share from 0 to 1, and not a percentage."
      : answer > 0.7
        ? "That may be the weight of the mean. Give the weight of the tail."
        : "Write down both objectives with an unknown weight, and set them equal.";
  return { expected: 2 / 9, tolerance: 0.02, hint };
}

export function worthOfKnowing() {
  const hint = (answer: number) =>
    answer === 55
      ? "That is what the pushback adds. How much of it do you gain blind?"
      : "What would you do if you learnt that the ore is poor? And what would you do blind?";
  return { expected: 0, hint };
}

export function mostToPay() {
  const hint = (answer: number) =>
    answer === 25
      ? "That is what you gain with the campaign. Take off what you gain blind."
      : answer === 18
        ? "A wrong result does harm, so the worth is less than nine tenths of perfect information."
        : 'You dig when it says "rich". How often is that with rich ore, and how often with poor? Answer in millions.';
  return { expected: 15, hint };
}
