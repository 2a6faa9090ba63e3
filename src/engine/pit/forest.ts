const NONE = -1;

/** Rooted trees over numbered nodes, in which a subtree is cut off or hung elsewhere in constant time. -1 is no node. */
export class Forest {
  readonly parent: Int32Array;
  readonly firstChild: Int32Array;
  readonly nextSibling: Int32Array;
  private readonly previousSibling: Int32Array;

  constructor(nodes: number) {
    this.parent = new Int32Array(nodes).fill(NONE);
    this.firstChild = new Int32Array(nodes).fill(NONE);
    this.nextSibling = new Int32Array(nodes);
    this.previousSibling = new Int32Array(nodes);
  }

  /** Hangs the root `node` under `parent`. */
  link(node: number, parent: number): void {
    const first = this.firstChild[parent];
    this.parent[node] = parent;
    this.nextSibling[node] = first;
    this.previousSibling[node] = NONE;
    if (first !== NONE) this.previousSibling[first] = node;
    this.firstChild[parent] = node;
  }

  /** Makes `node` the root of its own tree. */
  cut(node: number): void {
    const previous = this.previousSibling[node];
    const next = this.nextSibling[node];
    if (previous === NONE) this.firstChild[this.parent[node]] = next;
    else this.nextSibling[previous] = next;
    if (next !== NONE) this.previousSibling[next] = previous;
    this.parent[node] = NONE;
  }

  /** Writes the tree under `root` into `list`, parents before children, and returns its size. */
  collect(root: number, list: Int32Array): number {
    let size = 0;
    list[size++] = root;
    for (let index = 0; index < size; index++)
      for (let child = this.firstChild[list[index]]; child !== NONE; child = this.nextSibling[child])
        list[size++] = child;
    return size;
  }
}
