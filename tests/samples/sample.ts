// A made-up queue, with the forms that a lexical pass could misread.
import type { Readable } from "stream";

export interface Job<T = string> {
  readonly name: T;
  weight?: number;
  run(input: Readable): Promise<void>;
}

type Table<T> = { [K in keyof T]: T[K] } & { size: number; full: boolean };
type Unwrapped<T> = T extends { inner: infer U }
  ? U
  : never;

enum State { Idle, Busy = 2 }

@sealed({ deep: true })
export abstract class Queue<T extends Job> implements Iterable<T> {
  private jobs: Array<T> = [];
  abstract stop(): void;

  constructor(private readonly limit: number = 9) {}

  @logged
  public push(job: T): this {
    if (this.jobs.length >= this.limit) {
      throw new RangeError(`over ${this.limit} }`);
    }
    this.jobs.push(job as T);
    return this;
  }

  async drain(): Promise<number> {
    let total: number = 0;
    for (const job of this.jobs) {
      await job.run(this.input!);
      total += job.weight ?? State.Idle;
    }
    while (total > 9) total = total / 2;
    return total;
  }
}

namespace Queues {
  export const all = new Map<string, Queue<Job>>();
  export function find(name: string): Queue<Job> | undefined {
    console.log(name.replace(/[{']/, ""));
    return all.get(name);
  }
}
