package cp

import (
	"fmt"
	"testing"

	"github.com/kervan-vrp/kervan/internal/testkit"
)

func TestSolveAgreesWithBruteForce(t *testing.T) {
	for seed := range testkit.Seeds(400) {
		in := testkit.Tiny(seed, testkit.All.Some(seed)&^testkit.Splits)
		t.Run(fmt.Sprint(seed), func(t *testing.T) { testkit.Proves(t, Solve, in) })
	}
}

func TestSDMAgreesWithBruteForceAndSplitsNothingForNothing(t *testing.T) {
	for seed := range testkit.Seeds(300) {
		in := testkit.Tiny(seed, testkit.All.Some(seed)&^testkit.Dims|testkit.Splits)
		if Refuses(in) != "" || !in.Features().Splits {
			continue
		}
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			if want, got := testkit.Proves(t, Solve, in); want.Missing == 0 && got.Visits != want.Visits {
				t.Errorf("%d visits where %d will do", got.Visits, want.Visits)
			}
		})
	}
}
