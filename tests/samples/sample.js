#!/usr/bin/env node
// A made-up queue, with the forms that a lexical pass could misread.
import { readFile, writeFile }
  from "fs";

const quotes = /["'`{]/g, half = 1 / 2 / 3;
const usage = `} function hidden() { ${quotes.test(`${half}}`) ? "{" : '}'} \``;

export default class Queue extends Array {
  static limit = 9;
  #done = [];

  constructor(...jobs) {
    super();
    this.jobs = jobs.map((job) => ({ name: job, weight: 1 }));
  }

  get size() { return this.jobs?.length ?? 0 }

  async *drain({ first, ...rest }) {
    for (const job of this.jobs) {
      if (job.name) /}/.test(job.name);
      else continue;
      yield await readFile(job.name);
    }
    return typeof first === "string" && rest;
  }
}

function total(jobs) {
  let sum = 0
  for (let i = 0; i < jobs.length; i++) {
    sum += jobs[i].weight
  }
  do { sum-- } while (sum > Queue.limit)
  switch (sum) {
    case 1: console.log("one"); console.log("again"); break;
    default: console.log(sum);
  }
  try {
    writeFile("out", usage);
  }
  catch (error) {
    throw new Error(error.message);
  }
  finally {
    delete jobs.cache;
  }
  return sum;
} // A comment after a function.

(function () { total([]); total(new Queue("a")); })();
[1, 2].forEach(function each(n) { console.log(n) });
