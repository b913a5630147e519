package pipeline_test

import (
	"context"
	"fmt"
	"log"

	"github.com/kervan-vrp/kervan/pkg/models"
	"github.com/kervan-vrp/kervan/pkg/pipeline"
)

// An order that cannot be served gets its reason, and the rest are planned.
func ExampleSolve() {
	problem := &models.Problem{
		Depots:       []models.Depot{{ID: "depot", Place: models.XY(0, 0)}},
		VehicleTypes: []models.VehicleType{{ID: "van", Capacity: []float64{10}}},
		Orders: []models.Order{
			{ID: "kiosk", Place: models.XY(3, 4), Demand: []float64{2}},
			{ID: "mall", Place: models.XY(9, 1), Demand: []float64{25}},
		},
	}
	plan, err := pipeline.Solve(context.Background(), problem, pipeline.Options{Iterations: 10_000})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(plan.Status, plan.Cost.Total)
	for _, u := range plan.Unassigned {
		fmt.Println(u.Order, u.Reason)
		fmt.Println(u.Message)
	}
	// Output:
	// partial 10
	// mall too_large
	// Its demand (25) is more than any vehicle that may serve it holds. Allow split deliveries, or add a larger vehicle.
}
