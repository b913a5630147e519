package pipeline

import (
	"testing"

	"github.com/kervan-vrp/kervan/internal/testkit"
	"github.com/kervan-vrp/kervan/pkg/models"
)

func TestEveryMixOfRulesGivesAValidPlan(t *testing.T) {
	for seed := range uint64(300) {
		rules := testkit.All.Some(seed)
		p := testkit.Problem(seed, 1+int(seed%40), rules)
		plan, err := Solve(t.Context(), p, Options{Iterations: 2000, Seed: seed, Workers: 2})
		if err == nil {
			err = models.Check(p, plan)
		}
		if err != nil {
			t.Fatalf("seed %d (%v): %v", seed, rules, err)
		}
	}
}
