package pipeline

import (
	"context"
	"runtime"
	"sync"
	"sync/atomic"
)

// localExecutor runs tasks in this process, on one goroutine per slot.
type localExecutor struct{ slots int }

func newLocalExecutor(workers int) localExecutor {
	if workers == 0 {
		workers = runtime.GOMAXPROCS(0)
	}
	return localExecutor{workers}
}

func (e localExecutor) Slots(context.Context) (int, error) { return e.slots, nil }

// Execute stops running tasks at the deadline and takes their best so far, so no goroutine outlives it.
func (e localExecutor) Execute(ctx context.Context, round Round) ([]Result, error) {
	if !round.Deadline.IsZero() {
		var cancel context.CancelFunc
		ctx, cancel = context.WithDeadline(ctx, round.Deadline)
		defer cancel()
	}
	results := make([]Result, len(round.Tasks))
	var taken atomic.Int64
	var slots sync.WaitGroup
	for range min(e.slots, len(results)) {
		slots.Go(func() {
			for i := int(taken.Add(1) - 1); i < len(results) && ctx.Err() == nil; i = int(taken.Add(1) - 1) {
				body, err := RunTask(ctx, round.Tasks[i])
				if err == nil {
					// The verdict is remembered, so verifying here spreads that work over the slots.
					err = round.Verify(i, body)
				}
				results[i] = Result{Body: body, Err: err}
			}
		})
	}
	slots.Wait()
	return results, nil
}
