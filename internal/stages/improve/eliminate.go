package improve

import "github.com/kervan-vrp/kervan/internal/stages/stage"

// The search for fewer routes comes before the first cooling. Each of its rounds takes eliminationRound of the
// stage's budget. It ends with a round that empties no route, or when it has had eliminationShare.
const eliminationRound, eliminationShare = 0.12, 0.45

// planElimination plans a round that tries to empty routes. Its groups are as large as they can be, since
// the room for one route's orders lies scattered over all the others.
func planElimination(r *stage.Run) roundPlan {
	_, groups, _ := shapeOf(r, nil).groups()
	slice := min(scale(r.Budget.Allotted(), eliminationRound), stage.LongestRound)
	return roundPlan{chains: 1, groups: groups, searched: 1, slice: slice, from: []float64{0}}
}

// endElimination decides, after a round that began with so many routes, whether the cooling gets the rest of the budget.
func (s *improve) endElimination(r *stage.Run, routes int) {
	if len(s.chains[0]) >= routes || float64(r.Budget.Left()) < (1-eliminationShare)*float64(r.Budget.Allotted()) {
		s.eliminating = false
		r.Budget.Allot(r.Budget.Left())
	}
}
