package dispatch

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"go.uber.org/zap"

	"github.com/kervan-vrp/kervan/internal/service/delay"
	"github.com/kervan-vrp/kervan/internal/service/queue"
	"github.com/kervan-vrp/kervan/internal/service/store"
	"github.com/kervan-vrp/kervan/pkg/pipeline"
	pb "github.com/kervan-vrp/kervan/proto"
)

// handBack is how long before the end of a run its workers stop, so that their best so far arrives.
const handBack = 150 * time.Millisecond

// maxWholeBody is the most that goes to the store in one command for the sake of an older worker.
const maxWholeBody = 64 << 20

type taskState int

const (
	unsent taskState = iota
	sent
	settled
)

// round is one call of Execute.
type round struct {
	*Executor
	spec  pipeline.Round
	name  string
	began time.Time

	states []taskState
	// refusals say why each task's last result was unsound.
	refusals          []string
	results           []pipeline.Result
	missing, inFlight int

	// misfits counts the offers in a row that the store had no room for. After the first, the
	// round is cramped, and sends one task at a time.
	misfits int
	cramped bool

	cursor string
	// epoch is the queue's when the tasks in flight were sent.
	epoch uint64
	// lastNews is when a task was last sent or settled.
	lastNews, nextAudit, deadline time.Time
}

func newRound(e *Executor, spec pipeline.Round) *round {
	now, n := time.Now(), len(spec.Tasks)
	return &round{
		Executor: e, spec: spec, name: fmt.Sprintf("%s:%d", e.id, spec.Number), began: now,
		states: make([]taskState, n), refusals: make([]string, n), results: make([]pipeline.Result, n), missing: n,
		epoch: e.cluster.Queue.Epoch(), nextAudit: now.Add(e.cluster.Heartbeat), deadline: spec.Deadline,
	}
}

func (r *round) timed() bool { return !r.spec.Deadline.IsZero() }

func (r *round) play(ctx context.Context) error {
	for r.missing > 0 && ctx.Err() == nil {
		if err := r.step(ctx); errors.Is(err, store.ErrTooLarge) {
			if !r.makeRoom(ctx) {
				return err
			}
		} else if err != nil {
			r.log.Debug("will try again", zap.Error(err))
			delay.Pause(ctx, r.cluster.Heartbeat/10)
		}
		if r.timed() {
			if r.missing > 0 && r.overdue(ctx) {
				break
			}
		} else if r.impatient && !r.deserted.IsZero() && time.Since(r.deserted) > patienceBeats*r.cluster.Heartbeat {
			return r.cluster.recentCensus(ctx).Absence()
		}
	}
	return nil
}

// makeRoom tells whether to try again with a task that did not fit in the store.
func (r *round) makeRoom(ctx context.Context) bool {
	if r.cramped {
		r.misfits++
	}
	r.cramped = true
	if r.misfits > maxMisfits {
		return false
	}
	delay.Pause(ctx, misfitBeats*r.cluster.Heartbeat)
	return true
}

// step goes on after an error, because results still come in while the queue is down.
func (r *round) step(ctx context.Context) error {
	sendErr := r.send(ctx)
	wait := time.Until(r.nextAudit)
	if sendErr != nil {
		wait = 0
	} else if r.timed() {
		wait = min(wait, time.Until(r.deadline))
	}
	return errors.Join(sendErr, r.receive(ctx, wait), r.audit(ctx))
}

// send fills the run's window. It writes to the store first, so that no worker finds a task unwanted.
func (r *round) send(ctx context.Context) error {
	census := r.cluster.recentCensus(ctx)
	window := census.Reading(r.version).window(r.id)
	if r.cramped {
		window = 1
	}
	offers, envelopes := r.pack(window-r.inFlight, census.allRead(queue.SecondEnvelopeVersion))
	if len(offers) == 0 {
		return nil
	}
	var left time.Duration
	if end, ok := ctx.Deadline(); ok && r.timed() {
		left = max(time.Until(end)-handBack, time.Millisecond)
	}
	if err := r.cluster.Store.Offer(ctx, r.name, offers, left, r.cluster.roundTTL()); err != nil {
		return err
	}
	if err := r.cluster.Queue.Publish(ctx, envelopes); err != nil {
		return err
	}
	for _, offer := range offers {
		r.states[offer.Index] = sent
	}
	r.inFlight += len(offers)
	r.lastNews, r.misfits = time.Now(), 0
	r.cluster.metrics.count(taskSent, len(offers))
	return nil
}

// pack prepares up to room of the unsent tasks. Unless all workers are upgraded, it keeps a body
// whole if an older one could run it.
func (r *round) pack(room int, upgraded bool) (offers []store.Offer, envelopes []*pb.Envelope) {
	maxBody := r.cluster.Queue.MaxBody()
	for i, body := range r.spec.Tasks {
		if r.states[i] != unsent || len(offers) >= room {
			continue
		}
		offer := store.Offer{Index: i, Failure: r.refusals[i]}
		envelope := &pb.Envelope{Version: VersionOf(body), Round: r.name, Index: uint32(i), Repeatable: !r.timed()}
		if len(body) > maxBody {
			offer.Body = body
			offer.Chunked = upgraded || envelope.Version >= queue.SecondEnvelopeVersion || len(body) > maxWholeBody
		} else {
			envelope.Body = body
		}
		if offer.Chunked {
			envelope.Version = max(envelope.Version, queue.SecondEnvelopeVersion)
		}
		offers, envelopes = append(offers, offer), append(envelopes, envelope)
	}
	return offers, envelopes
}

// receive waits for results and verifies them side by side.
func (r *round) receive(ctx context.Context, wait time.Duration) error {
	results, cursor, err := r.cluster.Store.Results(ctx, r.name, r.cursor, wait)
	if err != nil {
		return err
	}
	r.cursor = cursor
	faults := make([]error, len(results))
	var verifying sync.WaitGroup
	for i, result := range results {
		if r.awaits(result.Index) && result.Failure == "" {
			verifying.Go(func() { faults[i] = r.spec.Verify(result.Index, result.Body) })
		}
	}
	verifying.Wait()
	for i, result := range results {
		if r.awaits(result.Index) {
			r.take(result, faults[i])
		}
	}
	return nil
}

func (r *round) awaits(task int) bool {
	return task >= 0 && task < len(r.states) && r.states[task] != settled
}

// take settles a task, or has it sent again if its result is unsound.
func (r *round) take(result store.Result, fault error) {
	i := result.Index
	if r.states[i] == sent {
		r.inFlight--
	}
	r.lastNews = time.Now()
	switch {
	case fault != nil:
		r.log.Warn("refused a result", zap.Int("round", r.spec.Number), zap.Int("task", i), zap.Error(fault))
		r.cluster.metrics.count(taskRefused, 1)
		r.states[i], r.refusals[i] = unsent, fault.Error()
		return
	case result.Failure != "":
		r.log.Error("gave up a task", zap.Int("round", r.spec.Number), zap.Int("task", i), zap.String("error", result.Failure))
		r.cluster.metrics.count(taskGivenUp, 1)
		r.results[i].Err = errors.New(result.Failure)
	default:
		r.cluster.metrics.count(taskSolved, 1)
		r.results[i].Body = result.Body
	}
	r.states[i] = settled
	r.missing--
}

// audit, once a heartbeat, keeps the round alive in the store and sends again what may have been
// lost. A needless copy is cheap: the worker that gets it finds the task busy or done.
func (r *round) audit(ctx context.Context) error {
	if r.missing == 0 || time.Now().Before(r.nextAudit) {
		return nil
	}
	r.nextAudit = time.Now().Add(r.cluster.Heartbeat)
	staffed := r.staffed(ctx)
	_, backlog, err := r.survey(ctx)
	if err != nil {
		return err
	}
	epoch, silence := r.cluster.Queue.Epoch(), time.Since(r.lastNews)
	drained := backlog.Total() == 0 && silence > r.cluster.Heartbeat/2
	if r.inFlight > 0 && (epoch != r.epoch || drained || staffed && silence > silenceBeats*r.cluster.Heartbeat) {
		r.cluster.metrics.count(taskResent, r.inFlight)
		for i, state := range r.states {
			if state == sent {
				r.states[i] = unsent
			}
		}
		r.inFlight = 0
	}
	r.epoch = epoch
	return nil
}

func (r *round) survey(ctx context.Context) (store.RoundStatus, queue.Backlog, error) {
	status, err := r.cluster.Store.Status(ctx, r.name, r.cluster.roundTTL())
	if err != nil {
		return status, queue.Backlog{}, err
	}
	backlog, err := r.cluster.Queue.Backlog(ctx)
	return status, backlog, err
}

// overdue tells whether to stop waiting. The deadline supposes that tasks start at once, so time
// spent behind other jobs' tasks, or waiting for a server, does not count against them.
func (r *round) overdue(ctx context.Context) bool {
	if time.Now().Before(r.deadline) {
		return false
	}
	status, backlog, err := r.survey(ctx)
	waiting := backlog.Waiting
	if !r.cluster.recentCensus(ctx).allRead(r.version) {
		waiting += backlog.Taken // A worker that is too old for a task holds it a while before it hands it back.
	}
	queued := r.missing > r.inFlight || status.Started < len(r.states) && waiting > 0
	wait := r.spec.Deadline.Sub(r.began) - status.SinceLast
	if err != nil || queued {
		wait = r.cluster.Heartbeat / 10
	}
	r.deadline = time.Now().Add(wait)
	return wait <= 0
}
