// Package dropin takes a VROOM request through its steps, for the command and the job service alike.
package dropin

import (
	"context"
	"slices"
	"time"

	"github.com/kervan-vrp/kervan/internal/engine/instance"
	"github.com/kervan-vrp/kervan/internal/files/gzipped"
	"github.com/kervan-vrp/kervan/internal/vroom"
	"github.com/kervan-vrp/kervan/pkg/models"
	"github.com/kervan-vrp/kervan/pkg/pipeline"
)

// MaxExplore is VROOM's highest exploration level, and its default.
const MaxExplore = 5

const (
	// VROOM's time grows about with the square of the tasks, and so does the effort of a request with no limit.
	leastEffort, effortPerPair, mostEffort = 10 * time.Millisecond, 50 * time.Microsecond, time.Minute
	// patience is how many times that effort a limit may buy. To VROOM a limit is only a cap, so
	// programs give generous ones and still expect a small request to be answered at once.
	patience = 100
	// breaksSlowdown is about how much longer an iteration takes if it must place breaks.
	breaksSlowdown = 4
	// writingPerTask is kept back from a limit, for the answer.
	writingPerTask = 30 * time.Microsecond
)

// Parse is vroom.Parse for a request that may be gzipped. It may hold limit bytes, packed or not.
func Parse(name string, data []byte, limit int64) (*vroom.Request, error) {
	if int64(len(data)) > limit {
		return nil, vroom.Errorf(vroom.InputError, "the request is over the limit of %d MB", limit>>20)
	}
	if gzipped.Is(data) {
		size, err := gzipped.Size(data, limit)
		if err == nil {
			data, err = gzipped.Unpack(data, size)
		}
		if err != nil {
			return nil, vroom.Errorf(vroom.InputError, "cannot read the request: %v", err)
		}
	}
	return vroom.Parse(name, data)
}

// Call is a request and the means to answer it.
type Call struct {
	Request *vroom.Request
	Options vroom.Options
	// Began is when the request arrived. Its limit counts from then.
	Began time.Time
	// Router may be nil, for straight-line estimates.
	Router vroom.Router
	Solve  func(context.Context, *models.Problem, pipeline.Options) (*models.Plan, error)
}

// Answer returns an answer, or an error to which vroom.FailureOf gives its code.
func (c Call) Answer(ctx context.Context) (*vroom.Answer, error) {
	if err := c.Request.Measure(ctx, c.Router, c.Options.Geometry); err != nil {
		return nil, err
	}
	loaded := time.Now()
	answer, err := c.routes(ctx)
	if err != nil {
		return nil, err
	}
	solved := time.Now()
	if c.Options.Geometry {
		if err := c.Request.Draw(ctx, answer, c.Router); err != nil {
			return nil, err
		}
	}
	times := &answer.Summary.ComputingTimes
	times.Loading, times.Solving, times.Routing = loaded.Sub(c.Began).Milliseconds(), solved.Sub(loaded).Milliseconds(), time.Since(solved).Milliseconds()
	return answer, nil
}

func (c Call) routes(ctx context.Context) (*vroom.Answer, error) {
	if c.Options.ChooseETA {
		return c.Request.ChooseETA()
	}
	translation, err := c.Request.Translate()
	if err != nil {
		return nil, err
	}
	initial, err := translation.Initial()
	if err != nil {
		return nil, err
	}
	options := budget(c.Request.Tasks(), c.Options, time.Since(c.Began))
	if slices.ContainsFunc(translation.Problem.VehicleTypes, func(t models.VehicleType) bool { return len(t.Breaks) > 0 }) {
		least := int64(leastEffort / instance.WorkUnit)
		options.Iterations = max(options.Iterations/breaksSlowdown, min(options.Iterations, least))
	}
	options.Initial = initial
	plan, err := c.Solve(ctx, translation.Problem, options)
	if err != nil {
		return nil, err
	}
	return translation.Answer(plan)
}

// budget is in iterations when there is no limit, so that the same request gets the same answer, as from VROOM.
func budget(tasks int, asked vroom.Options, spent time.Duration) pipeline.Options {
	effort := min(mostEffort, leastEffort+time.Duration(tasks*tasks)*effortPerPair)
	if asked.Explore != nil && *asked.Explore < MaxExplore {
		effort >>= MaxExplore - *asked.Explore
	}
	options := pipeline.Options{Seed: 1, Workers: asked.Threads}
	if asked.Limit == nil {
		options.Iterations = int64(effort / instance.WorkUnit)
		return options
	}
	limit := time.Duration(min(*asked.Limit*float64(time.Second), float64(spent+patience*effort)))
	options.TimeLimit = max(time.Millisecond, limit-spent-time.Duration(tasks)*writingPerTask)
	return options
}
