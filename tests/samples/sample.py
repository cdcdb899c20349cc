"""A made-up queue, with the forms that a lexical pass could misread.

def hidden(): pass
"""

import os
from collections import OrderedDict, deque

LIMITS = {
    "low": 1,  # a comment with a bracket )
    "high": 9,
}


def retry(times=3, *, delay: float = 0.5):
    def wrap(function):
        return lambda *args, **named: function(*args, **named)

    return wrap


class Queue(OrderedDict):
    """Holds jobs.

    Indented text.
    """

    size = 0

    @retry(times=2)
    @staticmethod
    def parse(text):
        name, _, rest = text.partition("#")
        return [int(part) for part in rest.split(",") if part], f"{name!r:>{len(rest)}} {os.sep}"

    # A comment between methods.
    async def drain(self, jobs: deque[int]) -> int:
        total = 0
        while jobs and total < LIMITS["high"]:
            job = jobs.popleft()
            if job < 0:
                raise ValueError(job)
            elif job == 0:
                continue
                # A comment that ends a block.
            else:
                total += job
            assert total > 0, "positive"
        try:
            async with self.lock as held:
                await held.wait()
        except (OSError, KeyError) as error:
            print(error, file=None)
            del self[total]
        finally:
            self.size = total if total else -1
        match total:
            case 0:
                pass
            case _:
                print(jobs[1:], not jobs)
        return total + \
            self.size

    def __len__(self):
        for key in self:
            for other in self:
                yield key, other


if __name__ == "__main__":
    print(Queue.parse('a#1,2'))
