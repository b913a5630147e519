// Package parallel spreads independent pieces of work over the cores.
package parallel

import (
	"fmt"
	"runtime/debug"
	"sync"
	"sync/atomic"
)

// Team runs pieces of work. The zero Team runs them all on the caller's goroutine.
type Team struct {
	Cores int
	// Stop, if set, is asked before each piece, from any goroutine. Once true it must stay so.
	Stop func() bool
}

// Stopped tells whether the team starts no more work.
func (t Team) Stopped() bool { return t.Stop != nil && t.Stop() }

// Each calls work for 0 to n-1 in rising order, and tells whether it got through them all.
// A panic in work comes out of Each, so that the caller's recovery still holds.
func (t Team) Each(n int, work func(i int)) (finished bool) {
	var taken, done atomic.Int64
	drain := func() {
		for i := int(taken.Add(1) - 1); i < n && !t.Stopped(); i = int(taken.Add(1) - 1) {
			work(i)
			done.Add(1)
		}
	}
	if min(n, t.Cores) <= 1 {
		drain()
	} else {
		together(min(n, t.Cores), drain)
	}
	return done.Load() == int64(n)
}

// Ranges is Each over the numbers below n, taken size at a time.
func (t Team) Ranges(n, size int, work func(from, to int)) (finished bool) {
	return t.Each((n+size-1)/size, func(i int) { work(i*size, min(n, (i+1)*size)) })
}

func together(goroutines int, work func()) {
	var group sync.WaitGroup
	var failure atomic.Pointer[string]
	for range goroutines {
		group.Go(func() {
			defer func() {
				if cause := recover(); cause != nil {
					failure.Store(new(fmt.Sprintf("%v\n%s", cause, debug.Stack())))
				}
			}()
			work()
		})
	}
	group.Wait()
	if cause := failure.Load(); cause != nil {
		panic(*cause)
	}
}
