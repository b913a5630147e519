package search

import (
	"cmp"
	"slices"

	"github.com/kervan-vrp/kervan/internal/engine/instance"
)

// priorityLevels is the most groups, by falling priority, that a first plan is built from.
const priorityLevels = 6

// constructByPriority serves the most urgent orders before it looks at the others. Where the
// fleet is too small, a plan made for all of them at once leaves urgent ones out.
func (b *builder) constructByPriority(in *instance.Instance) instance.Solution {
	jobs := in.NewCutter(nil).Unserved()
	slices.SortStableFunc(jobs, func(i, j int) int { return cmp.Compare(in.Orders[j].Priority, in.Orders[i].Priority) })
	var parts []instance.Part
	var s instance.Solution
	built := 0
	for i, order := range jobs {
		parts = append(parts, in.WholePart(order))
		if in.Orders[order].Kind == instance.Pickup {
			parts = append(parts, in.WholePart(order+1))
		}
		if i+1 < len(jobs) {
			next := in.Orders[jobs[i+1]].Priority
			if next == in.Orders[order].Priority || next > 0 && (i+1-built)*priorityLevels < len(jobs) {
				continue
			}
		}
		if b.hurried() {
			break
		}
		// Each subproblem begins with the orders of the last, so their numbers stay the same.
		s, built = b.construct(in.Sub(parts, in.Counts()), s), i+1
	}
	return instance.Lift(s, parts)
}
