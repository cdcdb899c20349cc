// Package queue is made up, with the forms that a lexical pass could misread.
package queue

import (
	"errors"
	"fmt"
	"sync"
)

const usage = `}
func hidden() { \`

var handler =
	func(c rune) bool { return c == '}' || c == '"' }

type Job struct {
	Name    string `json:"name"`
	Weights []int
	next    *Job
}

type Runner interface {
	Run(job *Job) error
	Stop()
}

/* A block comment
   with a brace { in it. */
func (q *Queue) Drain(jobs <-chan Job, lock *sync.Mutex) (total int, err error) {
	lock.Lock()
	defer lock.Unlock()
outer:
	for job := range jobs {
		for i := 0; i < len(job.Weights); i++ {
			if w := job.Weights[i]; w < 0 {
				continue outer
			} else if w == 0 {
				break
			}
			total += job.Weights[i] *
				2
		}
		switch job.Name {
		case "a", "b":
			fmt.Println(job.Name)
			total++
		default:
			go func() { q.done <- job }()
		}
	}
	select {
	case job := <-q.done:
		fmt.Printf("%v\n", job)
	}
	if total > 9 {
		return 0, errors.New("too heavy")
	}
	// A comment before the end.
	return total, nil
}

func first[T any](items []T) T {
	copies := map[string]Job{
		"a": {Name: "a", Weights: []int{1, 2}},
		"b": {},
	}
	_ = []byte(copies["a"].Name)[1:]
	return any(items[0]).(T)
}
