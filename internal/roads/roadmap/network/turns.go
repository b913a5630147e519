package network

import (
	"math"
	"slices"

	"github.com/kervan-vrp/kervan/internal/roads/roadmap/profile"
)

// sightMetres is how far along a road its direction is taken, so that a kink at the junction does not set it.
const sightMetres = 10.0

func (b *builder) addTurns() error {
	bearings := make([]float32, b.arcs())
	size := 0
	for arc := range b.arcs() {
		bearings[arc] = b.bearing(arc)
		if b.open(arc) {
			size += max(1, len(b.ArcsFrom(b.Head(arc)))-1)
		}
	}
	b.FirstTurn, b.Turns = make([]uint32, b.Vertices()+1), make([]Turn, 0, size+size/16)
	for vertex := range uint32(b.Vertices()) {
		if b.open(b.arcOf(vertex)) {
			b.addTurnsFrom(vertex, bearings)
		}
		b.FirstTurn[vertex+1] = uint32(len(b.Turns))
	}
	return nil
}

// bearing returns the direction in which an arc leaves its junction, in degrees clockwise from north.
func (b *builder) bearing(arc uint32) float32 {
	shape := b.Shape(arc / 2)
	start, ahead := shape[0], slices.All(shape)
	if arc%2 == 1 {
		start, ahead = shape[len(shape)-1], slices.Backward(shape)
	}
	flat := planeAt(start)
	var x, y float64
	for _, p := range ahead {
		if x, y = flat.offset(start, p); x*x+y*y >= sightMetres*sightMetres {
			break
		}
	}
	return float32(math.Atan2(x, y) * 180 / math.Pi)
}

func (b *builder) addTurnsFrom(vertex uint32, bearings []float32) {
	from := b.arcOf(vertex)
	var state trail
	if vertex != from {
		state = b.forbidden.copies[vertex-b.arcs()]
	} else if b.forbidden.starts[from] {
		state = state.then(from)
	}
	for _, arc := range b.ArcsFrom(b.Head(from)) {
		to, allowed := arc, b.mayTurn(from, arc)
		if allowed && state != "" {
			to, allowed = b.forbidden.follow(state, arc)
		}
		if allowed {
			angle := math.Remainder(float64(bearings[arc]-bearings[from^1])+180, 360)
			weight, time := b.turnCost(from, arc, angle)
			b.Turns = append(b.Turns, Turn{to, weight, time})
		}
	}
}

// mayTurn allows a U-turn only before a barrier, or where no other two-way road goes on.
func (b *builder) mayTurn(from, to uint32) bool {
	junction := b.Head(from)
	blocked := b.Junctions[junction].Blocked != 0
	if !b.open(to) || to != from^1 {
		return b.open(to) && !blocked
	}
	return blocked || !slices.ContainsFunc(b.ArcsFrom(junction), func(arc uint32) bool { return arc != to && b.open(arc) && b.open(arc^1) })
}

func (b *builder) turnCost(from, to uint32, angle float64) (weight, time uint32) {
	junction, uTurn := b.Head(from), to == from^1
	before, after := b.roads.Ways[b.pieces[from/2].way], b.roads.Ways[b.pieces[to/2].way]
	seconds := 0.0
	if b.roads.Obstacles[b.nodes[junction]].Signal[from%2] {
		seconds = profile.SignalDelay
	}
	if uTurn || len(b.ArcsFrom(junction)) > 2 || before.Ferry != after.Ferry {
		seconds += b.vehicle.TurnDelay(angle, uTurn)
	}
	time = uint32(math.Round(100 * seconds))
	if after.Local[to%2] && !before.Local[from%2] {
		return time + 100*profile.LocalPenalty, time
	}
	return time, time
}
