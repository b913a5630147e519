package instance

import "time"

// Budget bounds an engine. With Work alone, what the engine returns does not depend on the clock.
type Budget struct {
	// Deadline is zero for none.
	Deadline time.Time
	// Work is 0 for no bound. One unit is an iteration of the search, roughly 2 µs; the exact
	// engines turn it into a number of nodes, labels or pivots that takes about as long.
	Work int64
}

// Outcome is what an exact engine returns.
type Outcome struct {
	// Solution is never worse than the start that the engine was given.
	Solution Solution
	// Proved says that Solution serves every required order and that none is cheaper.
	Proved bool
	// Infeasible says that no solution serves every required order.
	Infeasible bool
	// LowerBound holds for every solution that serves every required order.
	LowerBound float64
}
