// Package coordinator is the job service: an HTTP API that stores problems as jobs, and a
// scheduler that has a cluster's workers solve them.
//
// Redis is the record. Any number of coordinators may share it, and each takes over the jobs of
// one that falls silent.
package coordinator

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"sync"

	"go.uber.org/zap"
	"golang.org/x/sync/errgroup"

	"github.com/kervan-vrp/kervan/internal/roads/source"
	"github.com/kervan-vrp/kervan/internal/service/dispatch"
	"github.com/kervan-vrp/kervan/internal/service/ops"
	"github.com/kervan-vrp/kervan/internal/service/store"
	"github.com/kervan-vrp/kervan/pkg/pipeline"
)

// Run serves until ctx ends, and then hands its running jobs on to the next coordinator.
// It waits for NATS and Redis for as long as it takes.
func Run(ctx context.Context, config Config) error {
	if config.Listener != nil {
		defer func() { _ = config.Listener.Close() }() // Serving closes it too.
	}
	group, ctx := errgroup.WithContext(ctx)
	s, err := newService(ctx, config)
	if err != nil {
		return err
	}
	defer s.cluster.Close()
	listener := config.Listener
	if config.TLS != nil {
		listener = tls.NewListener(listener, config.TLS)
	}
	group.Go(func() error { return ops.Serve(ctx, listener, s.handler(), s.log) })
	var loops sync.WaitGroup
	loops.Go(func() { s.schedule(ctx) })
	loops.Go(func() { s.prepareMap(ctx) })
	if s.worker != nil {
		s.log.Warn("running alone, in memory: jobs end with this process; give --nats and --redis to keep them")
		loops.Go(func() { s.worker.Serve(ctx, shutdownGrace) })
	} else {
		loops.Go(func() { s.watch(ctx) })
	}
	loops.Wait()
	return group.Wait()
}

type service struct {
	config  Config
	limits  Limits
	cluster *dispatch.Cluster
	store   store.Store
	// worker is set in memory.
	worker   *dispatch.Worker
	log      *zap.Logger
	metrics  metrics
	stopping <-chan struct{}
	memory   memory
	// roads is nil if the operator has named no source.
	roads *source.Source

	// wake tells the scheduler that a job may be ready to start.
	wake chan struct{}
	// owned maps the id of each job that runs here to its *owner.
	owned sync.Map
}

func newService(ctx context.Context, config Config) (*service, error) {
	err := config.Validate()
	if err != nil {
		return nil, err
	}
	s := &service{
		config: config, limits: config.Limits.withDefaults(), metrics: newMetrics(), stopping: ctx.Done(),
		memory: newMemory(memoryLimit()), wake: make(chan struct{}, 1),
	}
	if most := s.memory.limit / leastExpansion; s.limits.BodyBytes > most {
		s.limits.BodyBytes = most
		cmp.Or(config.Logger, zap.NewNop()).Warn("lowered the limit on a body to fit the memory", zap.Int64("bytes", most))
	}
	if s.roads, err = openRoads(ctx, config); err != nil {
		return nil, err
	}
	if config.inMemory() {
		s.cluster = dispatch.InMemory(config.Connection.Heartbeat, config.Logger)
		s.worker = s.cluster.NewWorker(config.Slots, pipeline.RunTask)
	} else if s.cluster, err = dispatch.Connect(config.Connection, config.Logger); err != nil {
		return nil, err
	}
	s.store, s.log = s.cluster.Store, s.cluster.Log
	return s, nil
}

// ready counts a full Redis as usable: an operator needs the API, through a Kubernetes Service
// too, to delete jobs just then.
func (s *service) ready(ctx context.Context) error {
	storeErr, queueErr := s.cluster.Probe(ctx)
	if errors.Is(storeErr, store.ErrOutOfMemory) {
		storeErr = nil
	}
	return errors.Join(storeErr, queueErr)
}

// watch follows the servers, and warns once of Redis settings that can lose jobs.
func (s *service) watch(ctx context.Context) {
	redis, unchecked := s.store.(*store.Redis)
	s.cluster.Watch(ctx, func() {
		if !unchecked {
			return
		}
		unchecked = false
		hazards, _ := redis.Hazards(ctx) // A managed Redis may keep its settings to itself.
		for _, hazard := range hazards {
			s.log.Warn(hazard)
		}
	})
}
