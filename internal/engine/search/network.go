package search

import (
	"slices"

	"github.com/kervan-vrp/kervan/internal/engine/instance"
)

const (
	// horizonBits scales time so that every finite moment of a plan is under horizon.
	horizonBits = 50
	horizon     = 1 << horizonBits
)

// network holds one profile's legs in tables. Each out table has a row of legs from every node, and
// each into table a row of legs to it. Nowhere is no distance from anywhere, so its row and column stay zero.
type network struct {
	size      int
	out, into []float64
	// The drives are nil unless the model is timed, and the tolls unless the profile has some.
	driveOut, driveInto []ticks
	tollOut, tollInto   []float64
	symmetric           bool
	travel              *instance.Travel
}

func (n *network) distance(from, to int32) float64 { return n.out[int(from)*n.size+int(to)] }

func (n *network) drive(from, to int32) ticks { return n.driveOut[int(from)*n.size+int(to)] }

func (n *network) toll(from, to int32) float64 {
	if n.tollOut == nil {
		return 0
	}
	return n.tollOut[int(from)*n.size+int(to)]
}

// drive returns the least time that a leg takes on a vehicle.
func (c *course) drive(from, to int32) ticks { return ticks(float64(c.roads.drive(from, to)) * c.pace) }

func (m *model) compileDistances() {
	m.network, m.networks = newNetwork(&m.in.Travel, m.nodes), make([]*network, 1+len(m.in.Profiles))
	m.networks[0] = &m.network
	for t := range m.in.Types {
		if v := &m.in.Types[t]; v.Count > 0 && m.networks[v.Profile] == nil {
			m.networks[v.Profile] = new(newNetwork(m.in.TravelOf(t), m.nodes))
		}
	}
	missing := false
	for n := range m.eachNetwork {
		m.longest, missing = max(m.longest, greatest(n.out)), missing || n.travel.Rows != nil && slices.Contains(n.out, inf)
	}
	m.noRoad = inf
	if missing {
		// A missing road is far longer than any real one.
		m.noRoad = 16*m.longest + 1
		m.longest = m.noRoad
	}
	for n := range m.eachNetwork {
		for i := 0; missing && i < len(n.out); i++ {
			n.out[i] = min(n.out[i], m.noRoad)
		}
		n.into = n.out
		if !n.symmetric {
			n.into = transpose(n.out, n.size)
		}
	}
}

func (m *model) eachNetwork(yield func(*network) bool) {
	for _, n := range m.networks {
		if n != nil && !yield(n) {
			return
		}
	}
}

func newNetwork(travel *instance.Travel, size int) network {
	out, symmetric := make([]float64, size*size), true
	// Strips of columns keep the mirrored writes in the cache.
	const strip = 32
	for first := 0; first < size-1; first += strip {
		for a := first; a < size-1; a++ {
			for b := first; b < min(a, first+strip); b++ {
				if travel.Rows == nil {
					out[a*size+b] = travel.Ruler.Distance(travel.Points[a], travel.Points[b])
					out[b*size+a] = out[a*size+b]
				} else {
					out[a*size+b], out[b*size+a] = travel.Distance(a, b), travel.Distance(b, a)
					symmetric = symmetric && out[a*size+b] == out[b*size+a]
				}
			}
		}
	}
	n := network{size: size, out: out, symmetric: symmetric, travel: travel}
	if travel.Tolls != nil {
		n.tollOut = n.tabulate(inf, travel.Toll)
		n.tollInto = transpose(n.tollOut, size)
	}
	return n
}

// tabulate returns a table of some figure of the legs. A missing road gets 0, so that a move can work its way off it.
func (n *network) tabulate(noRoad float64, figure func(from, to int) float64) []float64 {
	table := make([]float64, n.size*n.size)
	for a := range n.size - 1 {
		for b := range n.size - 1 {
			if n.out[a*n.size+b] < noRoad {
				table[a*n.size+b] = figure(a, b)
			}
		}
	}
	return table
}

func (m *model) compileDrives() {
	minutes, slowest := map[*network][]float64{}, 0.0
	for n := range m.eachNetwork {
		if n.travel.Durations == nil && m.noRoad == inf {
			slowest = max(slowest, n.travel.Ruler.Minutes(greatest(n.out)))
			continue
		}
		minutes[n] = n.tabulate(m.noRoad, n.minutes)
		slowest = max(slowest, greatest(minutes[n]))
	}
	m.tickScale = scaleTo(m.lastMoment(slowest), horizonBits)
	for n := range m.eachNetwork {
		// Where minutes follow from distances, they need no table of their own.
		table, toMinutes := minutes[n], 1.0
		if table == nil {
			table, toMinutes = n.out, n.travel.Ruler.Minutes(1)
		}
		n.driveOut = make([]ticks, n.size*n.size)
		for cell, value := range table {
			n.driveOut[cell] = ticks(value*toMinutes*m.tickScale + 0.5)
		}
		n.driveInto = n.driveOut
		if !n.symmetric || n.travel.Durations != nil {
			n.driveInto = transpose(n.driveOut, n.size)
		}
	}
}

func (n *network) minutes(from, to int) float64 {
	if n.travel.Durations == nil {
		return n.travel.Ruler.Minutes(n.out[from*n.size+to])
	}
	_, minutes := n.travel.Leg(from, to)
	return minutes
}

// lastMoment bounds the end of a route: the latest opening, and then every order one after another.
func (m *model) lastMoment(slowest float64) float64 {
	opening, approach, tripLoad := 0.0, slowest, inf
	for t := range m.in.Types {
		v := &m.in.Types[t]
		opening, approach = max(opening, v.Shift.Start), max(approach, slowest*v.Pace)
		if len(v.Reload.Depots) > 0 {
			approach, tripLoad = max(approach, 2*slowest*v.Pace+v.Reload.Duration), min(tripLoad, v.Capacity[0])
		}
		for _, b := range v.Breaks {
			opening = max(opening, lastOpening(b.Windows)+b.Duration)
		}
	}
	work := approach
	for i := range m.in.Orders {
		o := &m.in.Orders[i]
		visits := min(float64(o.MaxVisits), 1+o.Demand[0]/max(tripLoad, o.SplitUnit))
		work += visits*(approach+o.Setup+o.Service) + o.ServicePerUnit*o.Demand[0]
		for _, c := range o.ByClass {
			work += c.Setup + c.Service
		}
		opening = max(opening, o.Release, lastOpening(o.Windows))
	}
	return opening + work
}

func lastOpening(windows []instance.Window) float64 {
	if len(windows) == 0 {
		return 0
	}
	return windows[len(windows)-1].Start
}

// greatest returns the greatest finite value.
func greatest(values []float64) (most float64) {
	for _, value := range values {
		if value > most && value < inf {
			most = value
		}
	}
	return most
}

func transpose[T any](cells []T, n int) []T {
	turned := make([]T, len(cells))
	for a := range n {
		for b, cell := range cells[a*n : (a+1)*n] {
			turned[b*n+a] = cell
		}
	}
	return turned
}
