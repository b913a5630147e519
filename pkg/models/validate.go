package models

import (
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strings"
)

// Validate returns nil, or an *InputError with every fault in the problem and its place.
// The limit on vehicle loads applies only with SplitDeliveries, so validate again after setting it.
func (p *Problem) Validate() error {
	v := validator{p: p}
	if v.sizes(); len(v.faults.Faults) > 0 {
		return &v.faults
	}
	v.meta("meta", p.Meta)
	v.travel()
	depots := map[string]int{}
	for i := range p.Depots {
		d := &p.Depots[i]
		v.enter("depots", i, d.ID, depots)
		v.place(d.Place, i)
		v.meta("meta", d.Meta)
	}
	types := map[string]int{}
	for i := range p.VehicleTypes {
		v.enter("vehicle_types", i, p.VehicleTypes[i].ID, types)
		v.vehicleType(&p.VehicleTypes[i], depots)
	}
	orders := make(map[string]int, len(p.Orders))
	for i := range p.Orders {
		v.enter("orders", i, p.Orders[i].ID, orders)
		v.order(&p.Orders[i], len(p.Depots)+i)
	}
	for i := range p.Shipments {
		v.enter("shipments", i, p.Shipments[i].ID, orders)
		v.shipment(&p.Shipments[i], len(p.Depots)+len(p.Orders)+2*i)
	}
	if len(v.faults.Faults) == 0 {
		v.roads()
	}
	if len(v.faults.Faults) == 0 {
		v.rests()
	}
	if len(v.faults.Faults) == 0 && p.SplitDeliveries {
		v.loads()
	}
	return v.faults.orNil()
}

type validator struct {
	p      *Problem
	faults InputError
	// list, index and id name the item being looked at, and part the object within it, if any.
	list      string
	index     int
	id, part  string
	namesRows bool
	// rows is the problem's first matrix, whose size all must have, and rowsKey its place.
	rows    *Matrix
	rowsKey string
	// byCoordinates is a vehicle type that travels without a matrix, if there is one.
	byCoordinates *VehicleType
	// firstPoint sets the kind of coordinates that all others must have.
	firstPoint *Point
}

func (v *validator) fail(key, format string, args ...any) {
	key = strings.Trim(v.part+"."+key, ".")
	place := key
	if v.list != "" {
		place = strings.TrimSuffix(fmt.Sprintf("%s[%d].%s", v.list, v.index, key), ".")
	}
	if v.id != "" {
		place += fmt.Sprintf(" (id %.60q)", v.id)
	}
	v.faults.add(Fault{Place: place, Message: fmt.Sprintf(format, args...), List: v.list, Index: v.index, Key: key})
}

// within checks an object that lies under a key of the item in hand.
func (v *validator) within(key string, check func()) {
	outer := v.part
	v.part = outer + "." + key
	check()
	v.part = outer
}

// enter turns to an item of a list, and checks its id against those seen.
func (v *validator) enter(list string, index int, id string, seen map[string]int) {
	v.list, v.index, v.id = list, index, id
	if _, repeated := seen[id]; repeated {
		v.fail("id", "the id %.60q is repeated; each must be unique", id)
	} else if strings.TrimSpace(id) == "" {
		v.fail("id", "an id is required")
	} else {
		seen[id] = index
	}
}

func (v *validator) sizes() {
	v.count("depots", len(v.p.Depots), 1, MaxDepots)
	v.count("vehicle_types", len(v.p.VehicleTypes), 1, MaxVehicleTypes)
	v.count("orders", len(v.p.Orders), 0, MaxOrders)
	if len(v.p.Orders) <= MaxOrders && v.p.Visits() > MaxOrders {
		v.fail("shipments", "each counts as two orders, which makes %d, and the limit is %d", v.p.Visits(), MaxOrders)
	}
	v.count("travel.profiles", len(v.p.Travel.Profiles), 0, MaxProfiles)
}

func (v *validator) count(key string, n, least, most int) {
	if n < least {
		v.fail(key, "at least one is required")
	} else if n > most {
		v.fail(key, "there are %d, and the limit is %d", n, most)
	}
}

// amount checks a number that may not be negative.
func (v *validator) amount(key string, x float64) {
	if x < 0 {
		v.fail(key, "%v is negative", x)
		return
	}
	v.finite(key, x)
}

func (v *validator) finite(key string, x float64) {
	switch {
	case math.IsNaN(x):
		v.fail(key, "NaN is not a number")
	case math.Abs(x) > maxNumber:
		v.fail(key, "%v is too large: the limit is %v", x, maxNumber)
	}
}

func (v *validator) load(key string, load []float64) {
	switch dims := len(v.p.VehicleTypes[0].Capacity); {
	case len(load) == 0:
		v.fail(key, "a %s is required", key)
	case len(load) > MaxDimensions:
		v.fail(key, "it has %d dimensions, and the limit is %d", len(load), MaxDimensions)
		return
	case len(load) != dims && dims > 0:
		v.fail(key, "its number of dimensions is %d, but that of the first vehicle type's capacity is %d", len(load), dims)
	}
	for _, x := range load {
		v.amount(key, x)
	}
}

func (v *validator) windows(windows []Window) {
	v.count("windows", len(windows), 0, MaxWindows)
	for _, w := range windows {
		v.window("windows", w)
	}
}

func (v *validator) window(key string, w Window) {
	v.amount(key, w.Start)
	if w.End < w.Start {
		v.fail(key, "it ends at %v, before it starts at %v", w.End, w.Start)
	} else if w.End != inf {
		v.finite(key, w.End)
	}
}

func (v *validator) skills(skills []string, limit int) {
	v.count("skills", len(skills), 0, limit)
	if slices.Contains(skills, "") {
		v.fail("skills", "a skill has no name")
	}
}

func (v *validator) meta(key string, meta json.RawMessage) {
	if len(meta) > 0 && !json.Valid(meta) {
		v.fail(key, "it is not valid JSON")
	}
}
