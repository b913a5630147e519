package main

import (
	"context"
	"time"

	"github.com/kervan-vrp/kervan/internal/files/drawn"
	"github.com/kervan-vrp/kervan/pkg/formats"
	"github.com/kervan-vrp/kervan/pkg/models"
	"github.com/kervan-vrp/kervan/pkg/pipeline"
)

// writingPerOrder is a generous measure of the time that each format takes to write.
var writingPerOrder = map[formats.Format]time.Duration{
	formats.JSON:    8 * time.Microsecond,
	formats.CSV:     8 * time.Microsecond,
	formats.XLSX:    40 * time.Microsecond,
	formats.GeoJSON: 10 * time.Microsecond,
	formats.HTML:    15 * time.Microsecond,
	formats.Sol:     time.Microsecond,
}

// drawingPerVisit is the same for finding the shapes of the routes on a map.
const drawingPerVisit = 60 * time.Microsecond

// solvingDeadline returns when solving must end for a command that began at the given time
// to have written its outputs within limit. A limit of 0 is the default for the problem.
func solvingDeadline(began time.Time, limit time.Duration, problem *models.Problem, out outputs, onRoads bool) time.Time {
	if limit == 0 {
		limit = pipeline.DefaultTimeLimit(len(problem.Orders))
	}
	var drawing time.Duration
	for _, path := range out {
		if format, err := formats.FormatOf(path); err == nil {
			limit -= time.Duration(len(problem.Orders)) * writingPerOrder[format]
			if onRoads && drawn.HasMap(format) {
				drawing = time.Duration(problem.Visits()) * drawingPerVisit
			}
		}
	}
	return began.Add(limit - drawing)
}

// timeUntil is never 0, which would ask for the default: with no time left, the solver gives its quick plan.
func timeUntil(deadline time.Time) time.Duration {
	return max(time.Until(deadline), time.Millisecond)
}

// solveBy runs solve so that it ends by the deadline, and notes in the plan if it was interrupted.
// A budget of iterations heeds the deadline only if the user gave a time limit as well.
func solveBy(ctx context.Context, deadline time.Time, options pipeline.Options,
	solve func(context.Context, pipeline.Options) (*models.Plan, error),
) (*models.Plan, error) {
	if options.Iterations == 0 || options.TimeLimit > 0 {
		options.TimeLimit = timeUntil(deadline)
	}
	plan, err := solve(ctx, options)
	if err == nil && ctx.Err() != nil {
		plan.Notes = append(plan.Notes, "interrupted: this is the best plan so far")
	}
	return plan, err
}
