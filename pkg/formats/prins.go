package formats

import (
	"fmt"
	"strconv"

	"github.com/kervan-vrp/kervan/pkg/models"
)

// prinsNoRange is what Prins's files give as the range of vehicles that have none.
const prinsNoRange = 999_999

// readPrins reads a header, a row for each vehicle type, the depot, and a row for each customer.
func readPrins(r *lineReader) *models.Problem {
	header := r.row("the header of a Prins file: customers, vehicle types, range, service time and two bounds", 4, 6)
	customers := r.count("the number of customers", header[0], models.MaxOrders)
	types := make([]models.VehicleType, r.count("the number of vehicle types", header[1], models.MaxVehicleTypes))
	length, service := r.amount("the range", header[2]), r.amount("the service time", header[3])
	for i := range types {
		row := r.row("a vehicle type's number, capacity, fixed cost and cost per distance", 4, 4)
		types[i] = models.VehicleType{
			ID: strconv.Itoa(i + 1), Count: new(r.count("the number of vehicles", row[0], maxVehicles)),
			Capacity:  []float64{r.amount("the capacity", row[1])},
			FixedCost: r.amount("the fixed cost", row[2]), CostPerDistance: new(r.amount("the cost per distance", row[3])),
		}
		if length > 0 && length < prinsNoRange {
			limitLength(&types[i], length, service > 0)
		}
	}
	depot := r.row("the depot's x and y", 2, 3)
	if len(depot) == 3 && depot[2] != 0 {
		r.fail("expected the depot's x and y, found a row with a demand")
	}
	p := singleDepot(depot[0], depot[1])
	p.VehicleTypes = types
	what := fmt.Sprintf("the x, y and demand of each of %d customers", customers)
	for len(p.Orders) < customers && r.err == nil {
		row := r.row(what, 3, 3)
		o := nextCustomer(p, row[0], row[1], r.amount("the demand", row[2]))
		o.Service = service
		p.Orders = append(p.Orders, o)
	}
	r.end(fmt.Sprintf("the %d customers of its header", customers))
	return p
}
