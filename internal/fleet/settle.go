package fleet

import (
	"context"
	"math"
	"time"

	"github.com/kervan-vrp/kervan/internal/instance"
)

const (
	// Moves in one unit of work, without and with rules that each accepted move is checked against.
	plainMovesPerWork, ruledMovesPerWork = 20, 6
	// movesPerSweep is how many moves are tried between changes of the temperature and of the fine.
	movesPerSweep = 256
	// The temperature falls between these shares of the mean cost of a leg.
	hot, cold = 0.3, 0.02
	// fineStep moves the fine so that about half of the sweeps end without overload.
	fineStep = 1.03
)

// settle lowers a sketch's cost by annealing. Orders change vehicles only within the sets that hold
// them, so every state without overload keeps model VA's constraints.
func (s *sketch) settle(ctx context.Context, budget instance.Budget) instance.Solution {
	sweeps := budget.Work * plainMovesPerWork / movesPerSweep
	if s.ruled {
		sweeps = budget.Work * ruledMovesPerWork / movesPerSweep
	}
	leg, began, nextRelief := s.meanLeg(), time.Now(), 0.6
	s.fine = leg
	s.record()
	for sweep := 0; ; sweep++ {
		done := float64(sweep) / float64(max(sweeps, 1))
		if !budget.Deadline.IsZero() {
			done = float64(time.Since(began)+1) / float64(max(budget.Deadline.Sub(began), 1))
		}
		if done >= 1 || ctx.Err() != nil {
			break
		}
		temperature := leg * hot * math.Pow(cold/hot, done)
		for range movesPerSweep {
			s.move(temperature)
		}
		if s.record() {
			s.fine = max(s.fine/fineStep, leg/100)
		} else if s.fine *= fineStep; s.fine > leg*100 {
			// So high a fine freezes the overload in place.
			s.fine = leg
		}
		if done > nextRelief && s.best == nil {
			s.relieve()
			nextRelief += 0.04
		}
	}
	for s.best == nil && s.relieve() {
		continue
	}
	if s.record(); s.best == nil {
		return s.solution()
	}
	return s.best
}

func (s *sketch) meanLeg() float64 {
	cost := instance.Slack
	for _, t := range s.tours {
		cost += t.travel + t.timed
	}
	return cost / float64(len(s.tourOf)+len(s.tours))
}
