package stage

import (
	"errors"
	"math/rand/v2"
	"slices"

	"github.com/kervan-vrp/kervan/internal/engine/instance"
	"github.com/kervan-vrp/kervan/internal/stages/locks"
	"github.com/kervan-vrp/kervan/internal/stages/reasons"
	"github.com/kervan-vrp/kervan/pkg/models"
)

// Run is what the stages share. All of it is saved in a checkpoint or follows from the problem.
type Run struct {
	Problem *models.Problem
	Options Options
	// Whole is the compiled problem, and Instance what is to be planned of it. They differ only if there are Locks.
	Whole, Instance *instance.Instance
	Locks           *locks.Locks
	// LockedCost is what a plan costs beyond its Score.
	LockedCost float64
	// Slots is the number of tasks that run at once. Under a time limit it may change between rounds.
	Slots int
	// Rounds counts the rounds that are done.
	Rounds int
	Budget Budget

	// Best is valid for Instance, and is replaced but never changed: clone it before changing it.
	Best  instance.Solution
	Score instance.Score
	// Improvements counts the changes of Best since the run began or resumed.
	Improvements int
	// CutShort says that the quick plan ran out of time. It is not saved.
	CutShort bool
	// Proved says that Best cannot be bettered, which ends the run.
	Proved     bool
	LowerBound *float64

	Handover Handover
	Journal  Journal
	// Reasons explains the orders of Whole.
	Reasons *reasons.Explainer
}

// NewRun returns a run with no solution yet, so that the first one offered is the best.
func NewRun(p *models.Problem, options Options) *Run {
	in := instance.Compile(p)
	return &Run{
		Problem: p, Options: options, Whole: in, Instance: in, Slots: 1,
		Score: instance.Worst, Reasons: reasons.New(p, in),
	}
}

// Lock takes the locked stops of an initial plan, which may be nil, out of what is to be planned.
func (r *Run) Lock(initial *models.Plan) (err error) {
	r.Locks, err = locks.New(r.Problem, r.Whole, initial)
	if r.Locks != nil {
		r.Instance = r.Locks.Instance
	}
	return err
}

// Lift returns a solution of Instance as one of Whole.
func (r *Run) Lift(s instance.Solution) instance.Solution {
	if r.Locks == nil {
		return s
	}
	return r.Locks.Lift(s)
}

// WholeOrder returns the number in Whole of an order of Instance.
func (r *Run) WholeOrder(order int) int {
	if r.Locks == nil {
		return order
	}
	return r.Locks.Order(order)
}

// Cost returns what the best plan costs.
func (r *Run) Cost() float64 { return r.Score.Cost + r.LockedCost }

// Offer scores a solution of all of Instance, and keeps a copy if it is the best so far.
// The copy gains a route for each missing order that an idle vehicle can take.
func (r *Run) Offer(s instance.Solution) (instance.Score, error) {
	score, err := r.Instance.Evaluate(s)
	if err != nil {
		return score, err
	}
	if r.Locks != nil && !r.Instance.KeepsLocks(s, r.Locks.Heads()) {
		return score, errors.New("it changes locked stops")
	}
	kept := score
	if score.Missing > 0 {
		s, kept = withIdleVehicles(r.Instance, s, score)
	}
	if kept.Better(r.Score) {
		r.Best = s.Clone().WithoutEmpty()
		r.Score = kept
		r.Improvements++
	}
	return score, nil
}

// Random returns a generator that depends only on the run's seed and the round, so none is ever saved.
func (r *Run) Random() *rand.Rand {
	return rand.New(rand.NewPCG(r.Options.Seed, (uint64(r.Rounds)+1)*0x9e3779b97f4a7c15))
}

// Skips tells whether the options leave out a stage.
func (r *Run) Skips(name string) bool { return slices.Contains(r.Options.Skip, name) }
