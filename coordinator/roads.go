package coordinator

import (
	"cmp"
	"context"
	"errors"

	"go.uber.org/zap"

	"github.com/kervan-vrp/kervan/internal/roads/roadmap"
	"github.com/kervan-vrp/kervan/internal/roads/source"
	"github.com/kervan-vrp/kervan/internal/service/queue"
	"github.com/kervan-vrp/kervan/internal/service/store"
	"github.com/kervan-vrp/kervan/pkg/models"
	pb "github.com/kervan-vrp/kervan/proto"
)

var errNoRoads = errors.New("it was accepted to be planned on roads, and this coordinator has neither --map nor --osrm")

// openRoads returns nil if the operator has named no source.
func openRoads(ctx context.Context, config Config) (*source.Source, error) {
	if config.Map != "" {
		file, err := roadmap.Open(ctx, config.Map, roadmap.Options{CacheDir: config.MapCache, Progress: logProgress(cmp.Or(config.Logger, zap.NewNop()))})
		return &source.Source{Map: file}, err
	}
	if !config.servers().HasServer() {
		return nil, nil
	}
	return &source.Source{OSRM: config.servers()}, nil
}

// logProgress logs each quarter of a step.
func logProgress(log *zap.Logger) func(step string, done float64) {
	last := -1
	return func(step string, done float64) {
		if percent := 25 * int(4*done); percent != last {
			last = percent
			log.Info(step, zap.Int("percent", percent))
		}
	}
}

// prepareMap readies the map for cars and lorries while the service already answers, so that no job spends its time on that.
func (s *service) prepareMap(ctx context.Context) {
	if s.roads == nil || s.roads.Map == nil {
		return
	}
	for _, vehicle := range []roadmap.Profile{{}, {Lorry: true}} {
		if _, err := s.roads.Map.Router(ctx, vehicle); err != nil {
			if ctx.Err() == nil {
				s.log.Error("the map could not be prepared", zap.Bool("lorry", vehicle.Lorry), zap.Error(err))
			}
			return
		}
	}
	s.log.Info("the map is ready", zap.String("checksum", s.roads.Map.Checksum()), zap.Strings("warnings", s.roads.Map.Warnings()))
}

// promiseRoads marks a new job that is to get roads, so that no coordinator plans it on straight lines.
func (s *service) promiseRoads(job *pb.Job, problem *models.Problem) {
	job.AwaitsRoads = s.roads.Applies(problem)
	if job.AwaitsRoads && s.roads.Map != nil {
		requireVersions(job, store.JobVersion, queue.EnvelopeVersion)
	}
}

// addRoads stores the roads with the problem, so that every later owner solves the same one, whatever its own source.
func (o *owner) addRoads(ctx context.Context, problem *models.Problem) error {
	if !o.roads.Applies(problem) && !o.job.AwaitsRoads {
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
