package coordinator

import (
	"context"
	"errors"
	"maps"
	"slices"
	"sync"
	"time"

	"go.uber.org/zap"

	"github.com/kervan-vrp/kervan/internal/service/dispatch"
	"github.com/kervan-vrp/kervan/internal/service/store"
)

const (
	// leaseBeats is how many heartbeats a coordinator may miss before its jobs are taken over.
	leaseBeats = 10
	// shutdownGrace bounds the time to store a last round and hand a job on.
	shutdownGrace = 5 * time.Second
)

func (s *service) leaseTime() time.Duration { return leaseBeats * s.cluster.Heartbeat }

// nudge wakes the scheduler. What happens at other coordinators it finds at its next tick.
func (s *service) nudge() { signal(s.wake) }

// schedule starts and takes over jobs until ctx ends, and returns when it has let go of them all.
func (s *service) schedule(ctx context.Context) {
	var owners sync.WaitGroup
	defer owners.Wait()
	tick := time.NewTicker(s.cluster.Heartbeat / 4)
	defer tick.Stop()
	forOthers := map[string]bool{}
	for ctx.Err() == nil {
		for _, id := range s.claimable(ctx, forOthers) {
			o, err := s.claim(ctx, id)
			if err == nil {
				s.owned.Store(id, o)
				owners.Go(func() {
					o.run(ctx)
					s.owned.Delete(id)
					s.nudge()
				})
			} else if isForAnother(err) {
				forOthers[id] = true
				s.log.Error("left a job for another coordinator", zap.String("job", id), zap.Error(err))
			}
		}
		select {
		case <-ctx.Done():
		case <-s.wake:
		case <-tick.C:
		}
	}
}

// claimable returns the jobs to take now. None leaves the queue, which starts its clock, until
// there is a worker.
func (s *service) claimable(ctx context.Context, forOthers map[string]bool) []string {
	census, censusErr := s.cluster.Census(ctx)
	maxRunning := s.limits.Running
	if census.Slots == 0 {
		maxRunning = 0
	}
	ids, err := s.unowned(ctx, maxRunning, forOthers)
	if err := errors.Join(censusErr, err, s.store.Sweep(ctx)); err != nil {
		s.log.Debug("will try again", zap.Error(err))
	}
	return ids
}

// unowned looks past the jobs that are for another coordinator, by asking for one more for each.
// One that is no longer in the way would let a job too many start, so it forgets that and asks again.
func (s *service) unowned(ctx context.Context, maxRunning int, forOthers map[string]bool) ([]string, error) {
	for {
		extra := len(forOthers)
		ids, err := s.store.Unowned(ctx, maxRunning+extra)
		if err != nil {
			return nil, err
		}
		maps.DeleteFunc(forOthers, func(id string, _ bool) bool {
			// An idempotency key can give the id to a new job.
			return !isForAnother(s.obstacle(ctx, id)) || !slices.Contains(ids, id)
		})
		if len(forOthers) == extra {
			return slices.DeleteFunc(ids, func(id string) bool { return forOthers[id] }), nil
		}
	}
}

// claim is acquire for a job that is to be solved here.
func (s *service) claim(ctx context.Context, id string) (*owner, error) {
	if err := s.obstacle(ctx, id); isForAnother(err) {
		return nil, err
	}
	return s.acquire(ctx, id)
}

// obstacle says why this coordinator cannot solve a job, or returns nil.
func (s *service) obstacle(ctx context.Context, id string) error {
	job, err := s.store.Job(ctx, id)
	if err == nil && job.AwaitsRoads && s.roads == nil {
		return errNoRoads
	}
	return err
}

func isForAnother(err error) bool {
	return errors.Is(err, store.ErrFormat) || errors.Is(err, errNoRoads)
}

// acquire takes the lease on a job that this release can read.
func (s *service) acquire(ctx context.Context, id string) (*owner, error) {
	if _, mine := s.owned.Load(id); mine {
		// Its lease lapsed while Redis was away, and is about to be renewed.
		return nil, store.ErrOwned
	}
	// A job that has gone is left to Acquire, which takes it out of the queue.
	if _, err := s.store.Job(ctx, id); err != nil && !errors.Is(err, store.ErrNotFound) {
		return nil, err
	}
	lease, err := s.store.Acquire(ctx, id, dispatch.UniqueName("owner"), s.leaseTime())
	if err != nil {
		return nil, err
	}
	return &owner{service: s, lease: lease, log: s.log.With(zap.String("job", id)), poke: make(chan struct{}, 1)}, nil
}

// alert makes a job that runs here notice at once, not at its next heartbeat, that it should stop.
func (s *service) alert(id string) {
	if o, mine := s.owned.Load(id); mine {
		signal(o.(*owner).poke)
	}
}

func signal(c chan<- struct{}) {
	select {
	case c <- struct{}{}:
	default:
	}
}
