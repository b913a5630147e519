package formats

import (
	"fmt"

	"github.com/kervan-vrp/kervan/pkg/models"
)

// readDIMACS reads a split-delivery file of the 12th DIMACS challenge: the number of customers, the
// capacity, the demands, and the coordinates of the depot and each customer. Line ends mean nothing.
func readDIMACS(r *lineReader) *models.Problem {
	const header = "the header of a DIMACS split file"
	customers := r.count("the number of customers", r.number(header), models.MaxOrders)
	capacity := r.amount("the capacity", r.number(header))
	what := fmt.Sprintf("the %d demands of a DIMACS split file", customers)
	var demands []float64
	for len(demands) < customers && r.err == nil {
		demands = append(demands, r.amount(what, r.number(what)))
	}
	what = fmt.Sprintf("the %d pairs of coordinates of a DIMACS split file", customers+1)
	p := singleDepot(r.number(what), r.number(what))
	for _, demand := range demands {
		p.Orders = append(p.Orders, nextCustomer(p, r.number(what), r.number(what), demand))
	}
	r.end(what)
	p.VehicleTypes = []models.VehicleType{{ID: "1", Capacity: []float64{capacity}}}
	p.SplitDeliveries, p.Rounding = true, models.RoundNearest
	return p
}
