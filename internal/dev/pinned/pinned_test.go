// Package pinned_test holds seeded runs to their routes, so that a change which alters the search says so.
package pinned_test

import (
	"fmt"
	"hash/fnv"
	"runtime"
	"testing"

	"github.com/kervan-vrp/kervan/internal/dev/testkit"
	"github.com/kervan-vrp/kervan/internal/generate"
	"github.com/kervan-vrp/kervan/pkg/models"
	"github.com/kervan-vrp/kervan/pkg/pipeline"
)

const hours = testkit.Windows | testkit.Shifts | testkit.MaxDuration | testkit.HourlyCost

var pins = []struct {
	name    string
	problem *models.Problem
	want    string
}{
	{"plain", testkit.Problem(1, 80, 0), "1216.98 4dc2b3e7"},
	{"plain, cut", testkit.Problem(2, 600, testkit.Rounded), "13389.00 0a5146b0"},
	{"mixed fleet", testkit.Problem(3, 60, testkit.MixedFleet), "1944.01 9615f88f"},
	{"limited fleet, cut", testkit.Problem(4, 300, testkit.MixedFleet|testkit.LimitedFleet|testkit.Dims), "7047.67 79ccffa0"},
	{"windows", testkit.Problem(5, 90, testkit.Windows), "1484.75 de748a1a"},
	{"several windows", testkit.Problem(6, 200, testkit.SeveralWindows|testkit.Setup|testkit.SharedLocations), "2159.43 833fe00f"},
	{"hours", testkit.Problem(7, 150, hours|testkit.Depots|testkit.OpenRoutes), "3717.20 5b2f90e7"},
	{"hours, several windows", testkit.Problem(8, 50, hours|testkit.SeveralWindows), "1873.94 957d8632"},
	{"splits", testkit.Problem(9, 70, testkit.Splits|testkit.Rounded), "1157.00 61a02b58"},
	{"splits, mixed fleet", testkit.Problem(10, 200, testkit.Splits|testkit.MixedFleet|testkit.Windows), "4245.55 bb2da91d"},
	{"optional", testkit.Problem(11, 120, testkit.Optional|testkit.Skills|testkit.MaxDistance), "1801.58 085f50fd"},
	{"missing roads", testkit.Problem(12, 60, testkit.Holes), "1105.00 3b6f9535"},
	{"proof", testkit.Problem(13, 9, testkit.MixedFleet|testkit.Windows), "220.61 0ff88529"},
	{"retail", generate.Retail(700, 1), "12371.49 a710db5e"},
}

func TestSeededRunsKeepTheirRoutes(t *testing.T) {
	if runtime.GOARCH != "amd64" {
		t.Skip("other processors fuse multiplications with additions, and so round otherwise")
	}
	for _, pin := range pins {
		t.Run(pin.name, func(t *testing.T) {
			t.Parallel()
			plan, err := pipeline.Solve(t.Context(), pin.problem, pipeline.Options{Iterations: 150_000, Workers: 2, Seed: 1})
			if err != nil {
				t.Fatal(err)
			}
			if got := digest(plan); got != pin.want {
				t.Errorf("got %q, want %q", got, pin.want)
			}
		})
	}
}

// digest gives a plan's cost and a hash of its vehicles, stops and quantities.
func digest(plan *models.Plan) string {
	hash := fnv.New32a()
	for _, r := range plan.Routes {
		fmt.Fprintln(hash, r.VehicleType)
		for _, s := range r.Stops {
			fmt.Fprintln(hash, s.Order, s.Quantity)
		}
	}
	return fmt.Sprintf("%.2f %08x", plan.Cost.Total, hash.Sum32())
}
