// Package queue carries tasks to workers, over JetStream or within one process.
//
// A queue may lose or repeat a task. The store is the record, from which tasks are sent again.
package queue

import (
	"context"
	"errors"
	"fmt"

	"google.golang.org/protobuf/proto"

	pb "github.com/kervan-vrp/kervan/proto"
)

// The versions of an envelope. Each has the lowest that holds its task. A worker hands back one
// that is later than its own before it claims the task, so that costs the task no attempt.
const (
	// FirstEnvelopeVersion has a task of the first release, whole.
	FirstEnvelopeVersion = 1
	// SecondEnvelopeVersion adds tasks of version 2 and bodies in chunks.
	SecondEnvelopeVersion = 2
	// EnvelopeVersion, the newest, adds tasks of version 3, which are on a map's roads.
	EnvelopeVersion = 3
)

// ErrNewer marks a task from a later release, which another worker may be able to read.
var ErrNewer = errors.New("the task was written by a later release")

// Queue hands each task to one worker at a time, first in, first out.
type Queue interface {
	// Publish returns once the queue holds the tasks. After an error it may hold some of them.
	Publish(ctx context.Context, tasks []*pb.Envelope) error
	// Next waits for one task. It may return nil with no error when there is none for a while.
	Next(ctx context.Context) (Delivery, error)
	// Connected is cheap: it asks the server nothing unless a failure has been seen. It fails too
	// while the server leaves Next unanswered.
	Connected(ctx context.Context) error
	Backlog(ctx context.Context) (Backlog, error)
	// Epoch changes whenever the queue may have lost what it held.
	Epoch() uint64
	// MaxBody is the size of the largest body that an envelope may carry.
	MaxBody() int
	Close()
}

// Backlog counts the tasks in a queue.
type Backlog struct{ Waiting, Taken int }

// Total is the number of tasks that have not been acknowledged.
func (b Backlog) Total() int { return b.Waiting + b.Taken }

// Delivery is a task in a worker's hands. Its signals are not confirmed: one that is lost only
// makes the task come again.
type Delivery interface {
	Envelope() (*pb.Envelope, error)
	// Extend puts off redelivery.
	Extend()
	// Ack removes the task, and Return hands it to the next worker.
	Ack()
	Return()
}

func decode(message []byte) (*pb.Envelope, error) {
	envelope := new(pb.Envelope)
	if err := proto.Unmarshal(message, envelope); err != nil {
		return nil, fmt.Errorf("not a task: %w", err)
	}
	if envelope.Version > EnvelopeVersion {
		return nil, fmt.Errorf("%w: version %d", ErrNewer, envelope.Version)
	}
	return envelope, nil
}
