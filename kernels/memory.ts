/** Memory is taken from a stack, and the caller gives it back when its call has ended. No index is checked. */
import { outOfMemory } from './host';

/** Vectors are read and written whole, and up to four at a time, so each block has this many bytes to spare. */
const SLACK = 64;

let top: usize = (__heap_base + 15) & ~15;

export function mark(): usize {
  return top;
}

export function release(mark: usize): void {
  top = mark;
}

export function allocate(bytes: u32): usize {
  const start = top;
  const end = (u64(start) + bytes + SLACK + 15) & ~15;
  const lacking = i32((end + 0xffff) >> 16) - memory.size();
  // JavaScript would see an address above 2 GiB as negative.
  if (end >> 31 || (lacking > 0 && memory.grow(lacking) < 0)) outOfMemory();
  top = usize(end);
  return start;
}

/** An array that is only its address. */
@unmanaged
export class List<T> {
  [key: number]: T;

  @inline
  address(at: i32): usize {
    return changetype<usize>(this) + usize(at) * sizeof<T>();
  }

  @inline
  @operator('[]')
  get(at: i32): T {
    return load<T>(this.address(at));
  }

  @inline
  @operator('[]=')
  set(at: i32, value: T): void {
    store<T>(this.address(at), value);
  }

  /** The 16 bytes that start at this item. */
  @inline
  vector(at: i32): v128 {
    return v128.load(this.address(at));
  }

  @inline
  setVector(at: i32, value: v128): void {
    v128.store(this.address(at), value);
  }

  @inline
  from(at: i32): List<T> {
    return changetype<List<T>>(this.address(at));
  }
}

export function newList<T>(length: i32): List<T> {
  return changetype<List<T>>(allocate(length * sizeof<T>()));
}

export function zeros<T>(length: i32): List<T> {
  const list = newList<T>(length);
  memory.fill(list.address(0), 0, length * sizeof<T>() + SLACK);
  return list;
}

/** For an unmanaged class. Its fields hold whatever was there. */
export function newRecord<T>(): T {
  return changetype<T>(allocate(offsetof<T>()));
}
