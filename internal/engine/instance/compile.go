package instance

import (
	"cmp"
	"slices"
	"strings"

	"github.com/kervan-vrp/kervan/internal/roads/geo"
	"github.com/kervan-vrp/kervan/internal/roads/legs"
	"github.com/kervan-vrp/kervan/pkg/models"
)

// Compile turns a valid problem into an Instance that shares its loads and matrices.
// Orders and vehicle types keep their positions, and shipment i is the two orders from len(p.Orders)+2i.
func Compile(p *models.Problem) *Instance {
	orders := len(p.Orders) + 2*len(p.Shipments)
	in := &Instance{Orders: make([]Order, 0, orders), Depots: len(p.Depots), Dims: len(p.VehicleTypes[0].Capacity)}
	c := compiler{Problem: p, in: in, depots: map[string]int{"": orders}, skillSetOf: map[string]int{}, classes: map[string]int{}}
	for d := range p.Depots {
		c.depots[p.Depots[d].ID] = orders + d
	}
	for t := range p.VehicleTypes {
		position(&c.classNames, cmp.Or(p.VehicleTypes[t].Class, p.VehicleTypes[t].ID))
	}
	for i := range p.Orders {
		in.Orders = append(in.Orders, c.order(&p.Orders[i]))
	}
	for i := range p.Shipments {
		pickup, dropOff := c.shipment(&p.Shipments[i])
		in.Orders = append(in.Orders, pickup, dropOff)
	}
	for t := range p.VehicleTypes {
		in.Types = append(in.Types, c.vehicleType(&p.VehicleTypes[t]))
	}
	return in
}

// compiler numbers a problem's names as it meets them.
type compiler struct {
	*models.Problem
	in     *Instance
	depots map[string]int

	skillSets  [][]string
	skillSetOf map[string]int
	// classNames lists the vehicles' classes, and classes numbers those that change some visit's times.
	classNames []string
	classes    map[string]int
	networks   []network
}

// network is what makes the legs of two profiles differ.
type network struct {
	ruler                       geo.Ruler
	distances, durations, tolls *models.Matrix
	roads                       *legs.Roads
}

func (c *compiler) skillSet(skills []string) int {
	key := strings.Join(skills, "\x00")
	if _, known := c.skillSetOf[key]; !known {
		c.skillSetOf[key] = len(c.skillSets)
		c.skillSets = append(c.skillSets, skills)
	}
	return c.skillSetOf[key]
}

func (c *compiler) serves(skills []string) []bool {
	has, serves := make(map[string]bool, len(skills)), make([]bool, len(c.skillSets))
	for _, skill := range skills {
		has[skill] = true
	}
	for i, needed := range c.skillSets {
		serves[i] = !slices.ContainsFunc(needed, func(skill string) bool { return !has[skill] })
	}
	return serves
}

func (c *compiler) class(name string) int {
	if c.classes[name] == 0 {
		c.classes[name] = len(c.classes) + 1
	}
	return c.classes[name]
}

// profile returns the number of a profile's travel. Profiles with the same legs share one.
func (c *compiler) profile(name string) int {
	given, known := c.Travel.For(name), len(c.networks)
	ruler := geo.NewRuler(given.Metric, c.Rounding, given.Speed, given.Detour, c.Depots[0].Point, given.Distances != nil || given.Durations != nil)
	n := network{ruler, given.Distances, given.Durations, given.Costs, (*legs.Roads)(c.RoadsOf(name))}
	if n.roads != nil {
		// On roads a speed only guides the search, so it makes no profile of its own.
		n.ruler = geo.Ruler{}.WithDefaults(true, false)
	}
	number := position(&c.networks, n)
	switch {
	case number < known:
	case number == 0:
		c.in.Travel = c.travel(n)
	default:
		c.in.Profiles = append(c.in.Profiles, c.travel(n))
	}
	return number
}

func (c *compiler) travel(n network) Travel {
	t := Travel{Ruler: n.ruler, Distances: n.distances, Durations: n.durations, Tolls: n.tolls}
	located := true
	add := func(place models.Place, row int) {
		located = located && place.Point != nil
		if located {
			t.Points = append(t.Points, t.Ruler.Embed(place.Point.X, place.Point.Y))
		}
		if n.roads != nil {
			site, _ := n.roads.Site(place.Point.X, place.Point.Y)
			t.Rows = append(t.Rows, int32(site))
		} else if t.Distances != nil || t.Durations != nil {
			t.Rows = append(t.Rows, int32(valueOr(place.Location, row)))
		}
	}
	for i := range c.Orders {
		add(c.Orders[i].Place, len(c.Depots)+i)
	}
	for i := range c.Shipments {
		row := len(c.Depots) + len(c.Orders) + 2*i
		add(c.Shipments[i].Pickup.Place, row)
		add(c.Shipments[i].Delivery.Place, row+1)
	}
	for d := range c.Depots {
		add(c.Depots[d].Place, d)
	}
	if !located {
		t.Points = nil
	}
	if n.roads != nil {
		t.Roads = n.roads.Network()
		if t.Roads.Sites() <= mostTabulated {
			return t.withTable()
		}
	}
	return t
}

// disjoint sorts windows and joins those that overlap.
func disjoint(windows []models.Window) []Window {
	if len(windows) == 0 {
		return nil
	}
	sorted := make([]Window, len(windows))
	for i, w := range windows {
		sorted[i] = Window(w)
	}
	slices.SortFunc(sorted, func(a, b Window) int { return cmp.Compare(a.Start, b.Start) })
	joined := sorted[:1]
	for _, w := range sorted[1:] {
		if last := &joined[len(joined)-1]; w.Start <= last.End {
			last.End = max(last.End, w.End)
		} else {
			joined = append(joined, w)
		}
	}
	return joined
}

// position returns where an item is in a list, after adding it if it is new.
func position[T comparable](list *[]T, item T) int {
	if at := slices.Index(*list, item); at >= 0 {
		return at
	}
	*list = append(*list, item)
	return len(*list) - 1
}

func valueOr[T any](value *T, fallback T) T {
	if value == nil {
		return fallback
	}
	return *value
}

func entryOr(entries map[string]float64, key string, fallback float64) float64 {
	if value, given := entries[key]; given {
		return value
	}
	return fallback
}
