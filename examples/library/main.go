// This program plans three deliveries with Kervan as a library.
package main

import (
	"context"
	"fmt"
	"log"
	"time"

	"github.com/kervan-vrp/kervan/pkg/models"
	"github.com/kervan-vrp/kervan/pkg/pipeline"
)

func main() {
	problem := &models.Problem{
		Depots:       []models.Depot{{ID: "depot", Place: models.XY(0, 0)}},
		VehicleTypes: []models.VehicleType{{ID: "van", Capacity: []float64{10}, FixedCost: 50}},
		Orders: []models.Order{
			{ID: "bakery", Place: models.XY(0, 30), Demand: []float64{4}},
			{ID: "grocer", Place: models.XY(40, 30), Demand: []float64{5}},
			{ID: "school", Place: models.XY(-20, 0), Demand: []float64{7}},
		},
	}
	plan, err := pipeline.Solve(context.Background(), problem, pipeline.Options{TimeLimit: 10 * time.Second})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s plan: %d routes cost %.2f\n", plan.Status, len(plan.Routes), plan.Cost.Total)
	for _, route := range plan.Routes {
		for _, stop := range route.Stops {
			fmt.Printf("%s reaches %s after %.0f minutes\n", route.VehicleType, stop.Order, stop.Arrival)
		}
	}
}
