package round

import "github.com/kervan-vrp/kervan/internal/engine/parallel"

// InParallel calls work for 0 to n-1 in rising order, on up to the given number of goroutines.
func InParallel(n, goroutines int, work func(i int)) {
	parallel.Team{Cores: goroutines}.Each(n, work)
}
