package pipeline

import (
	"context"
	"fmt"
	"runtime"
	"sync"
	"sync/atomic"
	"time"

	"github.com/kervan-vrp/kervan/internal/engine/search"
	"github.com/kervan-vrp/kervan/internal/stages/initial"
)

const (
	// The quick plan is never hurried within quickGrace of its start, so that all but large problems get the whole of it.
	// Once hurried, it has as long again to place what its sweep leaves out.
	quickGrace = time.Second
	// sweepPerOrder is kept back from a time limit for that sweep.
	sweepPerOrder = 3 * time.Microsecond
	// repackingShare is the part of a time limit after which repacking is given up.
	repackingShare = 0.3
)

// quickPlan makes sure that a valid plan exists, however small the budget.
func (s *solver) quickPlan(ctx context.Context) error {
	s.Journal.Begin("quick")
	start, err := initial.Solution(s.Run, s.given.Initial)
	if err != nil {
		return err
	}
	var interrupted atomic.Bool
	routes, cutShort := search.QuickPlan(s.Instance, start, s.given.Seed, s.pace(ctx, &interrupted))
	if _, err := s.Offer(routes); err != nil {
		return fmt.Errorf("the quick plan: %w", err)
	}
	if cutShort {
		s.CutShort = true
		s.Journal.Note("The quick plan was cut short and finished roughly, so this plan may cost far more than it should. Allow more time.")
	}
	if err := s.priceLocks(); err != nil {
		return err
	}
	s.Proved = len(s.Instance.Orders) == 0
	// Finding the reasons can be slow on a large matrix, and is done once: spend that time now.
	s.assembler.Unassigned()
	s.Journal.Record(s.Budget.Elapsed(), s.Cost())
	if interrupted.Load() {
		// A run that resumed from here would differ from one that was left alone.
		return nil
	}
	return s.report()
}

// pace hurries the quick plan when the time limit comes near, or when ctx ends, which it records.
func (s *solver) pace(ctx context.Context, interrupted *atomic.Bool) search.Pace {
	cores := runtime.GOMAXPROCS(0)
	if _, local := s.given.Executor.(localExecutor); local {
		cores = min(cores, s.Slots)
	}
	began, limit := time.Now(), s.Budget.Total
	if s.Budget.Nominal {
		limit = s.given.TimeLimit
	}
	limited := !s.Budget.Nominal || limit > 0
	due := limit - time.Duration(len(s.Instance.Orders))*sweepPerOrder
	hurriedAt := sync.OnceValue(time.Now)
	return search.Pace{Cores: cores, Haste: func() search.Haste {
		elapsed := s.Budget.Elapsed()
		switch {
		case time.Since(began) < s.grace:
		case ctx.Err() != nil || limited && elapsed > due:
			interrupted.Store(ctx.Err() != nil)
			if time.Since(hurriedAt()) >= s.grace {
				return search.Stopped
			}
			return search.Hurried
		}
		if !s.Budget.Nominal && elapsed > max(time.Duration(repackingShare*float64(limit)), quickGrace/10) {
			return search.Brisk
		}
		return search.Calm
	}}
}
