package coordinator

import (
	"context"
	"errors"

	"github.com/kervan-vrp/kervan/internal/roads/osrm"
	"github.com/kervan-vrp/kervan/internal/roads/source"
	"github.com/kervan-vrp/kervan/internal/service/store"
	"github.com/kervan-vrp/kervan/pkg/models"
)

var errNoRoads = errors.New("it was accepted to be planned on roads, and this coordinator has neither --map nor --osrm")

// openRoads returns nil if the operator has named no source.
func openRoads(config Config) *source.Source {
	if config.OSRM == "" {
		return nil
	}
	return &source.Source{OSRM: osrm.Options{URL: config.OSRM}}
}

// addRoads stores the roads with the problem, so that every later owner solves the same one, whatever its own source.
func (o *owner) addRoads(ctx context.Context, problem *models.Problem) error {
	if !o.roads.Applies(problem) {
		return nil
	}
	warnings, err := o.roads.Fill(ctx, problem)
	if err != nil {
		return err
	}
	for _, warning := range warnings {
		o.warn(warning)
	}
	parts := store.Parts{}
	if err := setProblem(o.job, parts, problem); err != nil {
		return err
	}
	o.job.AwaitsRoads = false
	return o.save(parts)
}
