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
	inParallel(len(results), e.slots, func(i int) {
		if ctx.Err() != nil {
			return
		}
		body, err := RunTask(ctx, round.Tasks[i])
		if err == nil {
			// The verdict is remembered, so a slot that ends early spends its wait on it.
			err = round.Verify(i, body)
		}
		results[i] = Result{Body: body, Err: err}
	})
	return results, nil
}

// inParallel calls work for 0 to n-1 in rising order, on up to the given number of goroutines.
func inParallel(n, goroutines int, work func(i int)) {
	var taken atomic.Int64
	var group sync.WaitGroup
	for range min(n, goroutines) {
		group.Go(func() {
			for i := int(taken.Add(1) - 1); i < n; i = int(taken.Add(1) - 1) {
				work(i)
			}
		})
	}
	group.Wait()
}
