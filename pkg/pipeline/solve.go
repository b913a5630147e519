// Package pipeline plans routes: a quick plan first, then stages that improve or prove it in
// rounds of independent tasks. An Executor decides where the tasks run.
package pipeline

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/kervan-vrp/kervan/internal/engine/search"
	"github.com/kervan-vrp/kervan/internal/stages/assemble"
	"github.com/kervan-vrp/kervan/internal/stages/round"
	"github.com/kervan-vrp/kervan/internal/stages/stage"
	"github.com/kervan-vrp/kervan/pkg/models"
)

// Solve plans a problem within its budget, and returns a plan that has passed models.Check.
// If ctx ends first, that is the best plan so far, with a nil error. A bad problem, option or lock,
// or a rule that the method does not model, gives a *models.InputError.
func Solve(ctx context.Context, p *models.Problem, options Options) (*models.Plan, error) {
	s, err := newSolver(ctx, p, options)
	if err != nil {
		return nil, err
	}
	if len(options.Resume) > 0 {
		err = s.resume(options.Resume)
	} else {
		err = s.quickPlan(ctx)
	}
	if err != nil {
		return nil, err
	}
	ctx, cancel := s.limit(ctx)
	defer cancel()
	if err := s.runStages(ctx); err != nil {
		return nil, err
	}
	if s.Budget.Nominal && errors.Is(ctx.Err(), context.DeadlineExceeded) {
		s.Journal.Note("The time limit came before the iterations were done, so this run is not repeatable.")
	}
	s.shorten()
	return s.assembler.Plan()
}

// shorten settles the ties of the best plan in favour of less working time. Its cost stays what the last report said.
func (s *solver) shorten() {
	s.Best = search.Shorten(s.Instance, s.Best)
	s.Improvements++
}

// solver drives a run through its stages.
type solver struct {
	*stage.Run
	given      Options
	dispatcher round.Dispatcher
	assembler  *assemble.Assembler
	specs      []stage.Spec
	// position indexes specs. current is nil until the stage at that position has begun.
	position int
	current  stage.Stage
	// checksum remembers the fingerprint.
	checksum uint32
	// grace is quickGrace, except in tests.
	grace time.Duration
}

func newSolver(ctx context.Context, p *models.Problem, options Options) (*solver, error) {
	began := time.Now()
	if err := cmp.Or(options.Validate(), p.Validate()); err != nil {
		return nil, err
	}
	options.Method, options.Engine = cmp.Or(options.Method, Auto), cmp.Or(options.Engine, EngineAuto)
	if options.Executor == nil {
		options.Executor = newLocalExecutor(options.Workers)
	}
	r := stage.NewRun(p, stage.Options{
		Method: string(options.Method), Engine: string(options.Engine), Seed: options.Seed,
		Threshold: stage.ThresholdOptions(options.Threshold), Skip: options.Skip,
	})
	if err := r.Lock(options.Initial); err != nil {
		return nil, err
	}
	if err := refusal(r.Instance, options); err != nil {
		return nil, err
	}
	r.Slots = options.Workers
	if r.Slots == 0 {
		slots, err := options.Executor.Slots(ctx)
		if err != nil && ctx.Err() == nil {
			return nil, fmt.Errorf("counting the workers: %w", err)
		}
		r.Slots = min(max(slots, 1), stage.MaxSlots)
	}
	s := &solver{Run: r, given: options, assembler: assemble.New(r), specs: stagesOf[options.Method], grace: quickGrace}
	r.Budget = s.newBudget(began)
	return s, nil
}

func (s *solver) newBudget(began time.Time) stage.Budget {
	orders := len(s.Whole.Orders)
	return stage.NewBudget(orders, cmp.Or(s.given.TimeLimit, DefaultTimeLimit(orders)), s.given.Iterations, s.Slots, began)
}

// runStages is the main loop.
func (s *solver) runStages(ctx context.Context) error {
	for ctx.Err() == nil && !s.Proved && s.Budget.RunLeft() > 0 && s.enterStage() {
		s.recountSlots(ctx)
		ran, err := s.step(ctx)
		s.Journal.Record(s.Budget.Elapsed(), s.Cost())
		if ctx.Err() != nil {
			// A round that was cut short counts towards the plan, but is no point to resume from.
			break
		}
		if err != nil {
			return err
		}
		if !ran {
			s.current, s.position = nil, s.position+1
		} else if err := s.report(); err != nil {
			return err
		}
	}
	return nil
}

// step runs the stage's next round, or returns false if the stage is over.
func (s *solver) step(ctx context.Context) (ran bool, err error) {
	tasks, err := s.current.Next(ctx, s.Run)
	if err != nil || len(tasks) == 0 {
		s.noteFailure(ctx, err)
		return false, nil
	}
	if err := s.runRound(ctx, tasks); err != nil {
		return false, err
	}
	err = s.current.Absorb(ctx, s.Run, tasks)
	s.Rounds++
	s.noteFailure(ctx, err)
	return err == nil, nil
}

// runRound has the executor run the tasks, and gives every piece its answer.
func (s *solver) runRound(ctx context.Context, tasks []stage.Task) error {
	open, err := s.dispatcher.Open(s.Run, tasks)
	if err != nil {
		return err
	}
	results, err := s.given.Executor.Execute(ctx, Round{Number: open.Number, Tasks: open.Tasks, Deadline: open.Deadline, Verify: open.Verify})
	if err != nil && ctx.Err() == nil {
		return fmt.Errorf("running round %d: %w", open.Number, err)
	}
	received := make([]round.Result, len(results))
	for i, result := range results {
		received[i] = round.Result(result)
	}
	open.Close(ctx, received)
	return nil
}

// noteFailure turns a stage's failure into a note, since the best plan so far is still good and later stages may better it.
func (s *solver) noteFailure(ctx context.Context, err error) {
	if err != nil && ctx.Err() == nil {
		s.Journal.Note("The %s stage was given up: %v.", s.Journal.Stage().Name, err)
	}
}

// enterStage makes sure that a stage is under way, or returns false if none is left.
func (s *solver) enterStage() bool {
	for s.current == nil && s.position < len(s.specs) {
		spec := s.specs[s.position]
		allotted := spec.Allot(s.Run, s.Budget.RunLeft())
		if allotted <= 0 || s.given.Method == Auto && s.Skips(spec.Name) {
			s.position++
			continue
		}
		s.Budget.Allot(allotted)
		s.Journal.Begin(spec.Name)
		s.current = spec.Open(s.Run)
	}
	return s.current != nil
}

// recountSlots follows workers as they come and go. A run that must be repeatable keeps its first count.
func (s *solver) recountSlots(ctx context.Context) {
	if s.given.Workers > 0 || s.Budget.Nominal {
		return
	}
	if slots, err := s.given.Executor.Slots(ctx); err == nil && slots > 0 {
		s.Slots = min(slots, stage.MaxSlots)
	}
}

// limit returns a context that ends soon after the time limit, whatever the stages and the executor do.
func (s *solver) limit(ctx context.Context) (context.Context, context.CancelFunc) {
	switch {
	case !s.Budget.Nominal:
		return context.WithDeadline(ctx, s.Budget.Began.Add(s.Budget.Total+round.LastGrace+round.LastGrace/4))
	case s.given.TimeLimit > 0:
		return context.WithDeadline(ctx, s.Budget.Began.Add(s.given.TimeLimit))
	}
	return context.WithCancel(ctx)
}

// priceLocks finds what the locked stops add to the cost of every solution.
func (s *solver) priceLocks() error {
	if s.Locks == nil {
		return nil
	}
	if err := s.Locks.Honoured(s.Best); err != nil {
		return err
	}
	plan, err := s.assembler.Plan()
	if err == nil {
		s.LockedCost = plan.Cost.Total - s.Score.Cost
	}
	return err
}

// report calls Checkpoint and then Progress, so that what is shown has been handed over for storing.
func (s *solver) report() error {
	if s.given.Checkpoint != nil {
		if err := s.checkpoint(); err != nil {
			return fmt.Errorf("checkpoint: %w", err)
		}
	}
	if s.given.Progress != nil {
		s.given.Progress(s.progress())
	}
	return nil
}

func (s *solver) progress() Progress {
	p := Progress{
		Stage: s.Journal.Stage().Name, Round: s.Rounds, Cost: s.Cost(), Unassigned: s.assembler.Missing(),
		Elapsed: s.Budget.Elapsed(), Done: 1,
	}
	if left := s.Budget.RunLeft(); left > 0 && !s.Proved {
		p.Done -= float64(left) / float64(s.Budget.Total)
		if !s.Budget.Nominal {
			p.Remaining = left
		}
	}
	return p
}
