package improve

import (
	"math/rand/v2"
	"slices"

	"github.com/kervan-vrp/kervan/internal/engine/instance"
	"github.com/kervan-vrp/kervan/internal/stages/stage"
)

// mostDonors bounds the other plans that a task carries for each of its groups.
const mostDonors = 8

// population holds where each chain of the annealing stands. Chains never change a plan in place, so they may share one.
type population []instance.Solution

// resize forks chains when more are wanted, and drops some only when half of the workers have left.
func (p *population) resize(want int) {
	for i := 0; len(*p) < want; i++ {
		*p = append(*p, (*p)[i])
	}
	if 2*want <= len(*p) {
		*p = (*p)[:want]
	}
}

// rank sorts the chains, best first. The first gives way to the run's best plan, if a recombination has bettered it.
func (p population) rank(r *stage.Run) {
	type member struct {
		plan  instance.Solution
		score instance.Score
	}
	members := make([]member, len(p))
	for i, plan := range p {
		score, err := r.Instance.Evaluate(plan)
		if err != nil {
			score = instance.Worst
		}
		members[i] = member{plan, score}
	}
	slices.SortStableFunc(members, func(a, b member) int { return a.score.Compare(b.score) })
	for i, m := range members {
		p[i] = m.plan
	}
	if r.Score.Better(members[0].score) {
		p[0] = r.Best
	}
}

// donorsFor draws some of the chains but one.
func (p population) donorsFor(chain int, random *rand.Rand) []instance.Solution {
	others := slices.Delete(slices.Clone(p), chain, chain+1)
	random.Shuffle(len(others), func(a, b int) { others[a], others[b] = others[b], others[a] })
	return others[:min(len(others), mostDonors)]
}
