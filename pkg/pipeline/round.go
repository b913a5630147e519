package pipeline

import (
	"context"
	"fmt"
	"hash/crc32"
	"slices"
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/kervan-vrp/kervan/internal/instance"
	pb "github.com/kervan-vrp/kervan/proto"
)

const (
	// grace is how long a round waits for results beyond its tasks' own time, besides a quarter of that time.
	grace = 250 * time.Millisecond
	// lastGrace is how far the last round may pass the end of the budget.
	lastGrace = 200 * time.Millisecond
)

// dispatcher turns a stage's tasks into a Round, and its results into answers.
type dispatcher struct {
	executor Executor
	// encoded holds the last round's subproblems, since a small problem is sent whole again and again.
	encoded map[*instance.Instance][]byte
}

// play runs one round and gives every piece its answer.
func (d *dispatcher) play(ctx context.Context, r *run, tasks []task) error {
	bodies, err := d.encode(&r.budget, tasks)
	if err != nil {
		return fmt.Errorf("encoding round %d: %w", r.rounds+1, err)
	}
	verifiers := make([]verifier, len(tasks))
	for i := range verifiers {
		verifiers[i].pieces, verifiers[i].checksum = tasks[i].pieces, crc32.ChecksumIEEE(bodies[i])
	}
	round := Round{Number: r.rounds + 1, Tasks: bodies, Deadline: r.deadline(tasks)}
	round.Verify = func(task int, result []byte) error {
		_, err := verifiers[task].verify(result)
		return err
	}
	results, err := d.executor.Execute(ctx, round)
	if err != nil && ctx.Err() == nil {
		return fmt.Errorf("running round %d: %w", round.Number, err)
	}
	for i := range tasks {
		if err := r.collect(ctx, i, &verifiers[i], entry(results, i)); err != nil {
			return fmt.Errorf("the start of task %d of round %d: %w", i, round.Number, err)
		}
	}
	r.budget.charge(makespan(tasks, r.slots, task.used))
	r.journal.stage().Tasks += len(tasks)
	return nil
}

func (d *dispatcher) encode(b *budget, tasks []task) ([][]byte, error) {
	previous := d.encoded
	d.encoded = map[*instance.Instance][]byte{}
	bodies := make([][]byte, len(tasks))
	for i := range tasks {
		t := &tasks[i]
		t.slice = max(min(t.slice, b.runLeft()), 1)
		m := &pb.Task{Version: wireVersion, Budget: &pb.Task_Nanoseconds{Nanoseconds: int64(t.slice)}}
		if b.nominal {
			m.Budget = &pb.Task_Work{Work: workIn(t.slice)}
		}
		var err error
		for _, p := range t.pieces {
			if previous[p.in] != nil {
				d.encoded[p.in] = previous[p.in]
			} else if d.encoded[p.in] == nil {
				if d.encoded[p.in], err = encodeInstance(p.in); err != nil {
					return nil, err
				}
			}
			m.Pieces = append(m.Pieces, &pb.Piece{
				Instance: d.encoded[p.in], Start: encodeRoutes(p.in, p.start), Engine: p.engine, Seed: p.seed, Weight: p.share(),
			})
		}
		if bodies[i], err = proto.Marshal(m); err != nil {
			return nil, err
		}
	}
	return bodies, nil
}

// deadline returns when a round that starts now stops waiting.
func (r *run) deadline(tasks []task) time.Time {
	if r.budget.nominal {
		return time.Time{}
	}
	length := makespan(tasks, r.slots, func(t task) time.Duration { return t.slice })
	return time.Now().Add(min(length+length/4+grace, r.budget.runLeft()+lastGrace))
}

// makespan returns how long tasks take when each goes to the first slot that is free.
func makespan(tasks []task, slots int, length func(task) time.Duration) time.Duration {
	busy := make([]time.Duration, min(slots, len(tasks)))
	for _, t := range tasks {
		busy[slices.Index(busy, slices.Min(busy))] += length(t)
	}
	return slices.Max(busy)
}

// used returns the nominal time that an answered task took.
func (t task) used() time.Duration {
	total := 0.0
	for _, p := range t.pieces {
		total += p.share()
	}
	unused := int64(0)
	for _, p := range t.pieces {
		if p.answer.work > 0 {
			unused += max(shareOfWork(workIn(t.slice), p.share(), total)-p.answer.work, 0)
		}
	}
	return t.slice - time.Duration(unused)*workUnit
}

// collect gives a task's pieces their answers. Those without a sound one keep their start.
func (r *run) collect(ctx context.Context, task int, v *verifier, result Result) error {
	var answers []answer
	err := result.Err
	if err == nil && len(result.Body) > 0 {
		answers, err = v.verify(result.Body)
	}
	switch {
	case ctx.Err() != nil:
	case err != nil:
		r.journal.fail(r.rounds+1, task, err)
	case len(answers) == 0:
		r.journal.missed++
	}
	for i, p := range v.pieces {
		if i < len(answers) {
			p.answer = answers[i]
		} else if p.answer, err = p.unanswered(); err != nil {
			return err
		}
	}
	return nil
}
