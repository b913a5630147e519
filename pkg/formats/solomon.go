package formats

import "github.com/kervan-vrp/kervan/pkg/models"

// readSolomon reads a title, the fleet under its headings, and a row for the depot and each customer.
func readSolomon(r *lineReader) *models.Problem {
	skipHeadings := func() {
		for r.more() && !r.atNumber() {
			r.restOfLine()
		}
	}
	var name string
	if r.more(); !solomonStart.Match(r.line) {
		name = string(r.restOfLine())
	}
	skipHeadings()
	fleet := r.row("the number and capacity of the vehicles", 2, 2)
	vehicle := models.VehicleType{
		ID: "1", Count: new(r.count("the number of vehicles", fleet[0], maxVehicles)), Capacity: []float64{r.amount("the capacity", fleet[1])},
	}
	skipHeadings()
	depot := readSolomonNode(r, 0)
	if depot.demand != 0 || depot.service != 0 {
		r.fail("the first row is the depot, which can have no demand or service time")
	}
	p := singleDepot(depot.x, depot.y)
	vehicle.Shift = &depot.window
	p.Name, p.VehicleTypes = name, []models.VehicleType{vehicle}
	for r.expect("the customers"); r.atNumber(); {
		r.count("the number of customers", float64(len(p.Orders)+1), models.MaxOrders)
		node := readSolomonNode(r, depot.number+float64(len(p.Orders)+1))
		o := nextCustomer(p, node.x, node.y, node.demand)
		o.Service, o.Windows = node.service, []models.Window{node.window}
		p.Orders = append(p.Orders, o)
	}
	r.end("the last customer's row")
	return p
}

type solomonNode struct {
	number, x, y, demand, service float64
	window                        models.Window
}

// readSolomonNode reads the row with a number or, for 0, the depot's, which some files number 1.
func readSolomonNode(r *lineReader, number float64) solomonNode {
	row := r.row("a customer's number, x, y, demand, ready time, due date and service time", 7, 7)
	if row[0] != number && (number > 0 || row[0] != 1) {
		r.fail("expected customer %v, found %v; customers are numbered in order", number, row[0])
	}
	if row[5] < row[4] {
		r.fail("the due date %v is before the ready time %v", row[5], row[4])
	}
	return solomonNode{
		number: row[0], x: row[1], y: row[2], demand: r.amount("the demand", row[3]), service: r.amount("the service time", row[6]),
		window: models.Window{Start: r.amount("the ready time", row[4]), End: row[5]},
	}
}
