package search

import (
	"math"

	"github.com/kervan-vrp/kervan/internal/engine/instance"
	"github.com/kervan-vrp/kervan/internal/engine/segment"
	"github.com/kervan-vrp/kervan/internal/engine/timetable"
)

var inf = math.Inf(1)

// Loads and times are fixed-point integers, which Go compares without branching.
type (
	weight = int64
	ticks  = int64
)

const (
	// never is later than any time, with room to add to it.
	never ticks = 1 << 60
	// leeway is how far the search passes a limit: half of what the reference allows, for rounding.
	leeway = instance.Slack / 2
)

// model is an instance in the form that the inner loop reads. Its nodes are the instance's,
// and then one more for Nowhere.
type model struct {
	in *instance.Instance
	rules
	orders, nodes int
	sites         []site
	vehicles      []vehicle

	// network is the first profile's. networks holds every profile's, or nil for one that no vehicle uses.
	network
	networks []*network
	// sameDrives says that the model is timed, and that the first network's drives hold for every vehicle.
	sameDrives bool
	// detoursSuffice says that the first network's distances bound an insertion well, so that a faster scan will do.
	detoursSuffice bool
	// villages says that some site lies in one.
	villages bool
	// noRoad is the length given to a missing road, or +Inf if none is missing.
	noRoad float64
	// longest is the greatest distance, missing roads included.
	longest float64
	// perDistance is about what a unit of detour costs.
	perDistance float64
	// bias makes the cost of an insertion positive, unless it bridges a missing road.
	bias float64

	// wholeGoods has an entry per order and dimension, if loads are tracked.
	wholeGoods []segment.Load[weight]
	loadScale  []float64
	// A minute is tickScale ticks, and a tick tickLength minutes.
	tickScale, tickLength float64
	// calls has an entry per node, in the walk tier.
	calls []timetable.Call
	// timeIsFree says that it is for every vehicle.
	timeIsFree   bool
	longestSetup ticks
	// via caches shortcut, and is nil if there are none. shortcutGain is what one typically saves.
	via          []int32
	shortcutGain float64
	// requiredCost is the least price of leaving out a required order, and shortCost that of each
	// undelivered unit of one that may be split.
	requiredCost, shortCost float64
	// visitCost makes the plan with fewer visits win a tie.
	visitCost float64
	// tolerance is a change in cost that may be only rounding.
	tolerance float64
}

func newModel(in *instance.Instance) *model {
	m := &model{in: in.WithTables(), orders: len(in.Orders), nodes: in.Nodes() + 1}
	m.compileDistances()
	m.rules = rulesOf(in, m.noRoad < inf)
	if m.timed {
		m.compileDrives()
	}
	m.compileLoadScale()
	m.compileVehicles()
	m.compileSites()
	if m.tier == walkTier {
		m.compileCalls()
	}
	m.compileNeighbours()
	if !m.cutsAround() {
		m.findVillages()
	}
	m.compileShortcuts()
	m.priceAbsence()
	return m
}

// compileLoadScale gives every dimension about the same range, so that one penalty prices them all.
func (m *model) compileLoadScale() {
	for dim := range m.in.Dims {
		largest, total := 0.0, 0.0
		for t := range m.in.Types {
			largest = max(largest, m.in.Types[t].Capacity[dim])
		}
		for i := range m.in.Orders {
			o := &m.in.Orders[i]
			total += o.Demand[dim] + o.Returned(o.Demand[0], dim)
		}
		m.loadScale = append(m.loadScale, scaleTo(min(largest, total), 44))
	}
}

// scaleTo returns the power of two that takes a value to just under 2^bits. Whole numbers stay exact.
func scaleTo(value float64, bits int) float64 {
	_, exponent := math.Frexp(max(value, 1e-6))
	return math.Ldexp(1, bits-exponent)
}

func (m *model) weigh(amount float64, dim int) weight {
	return weight(min(amount*m.loadScale[dim], 1<<48) + 0.5)
}

// loadOf returns the weight in one dimension of a quantity of an order.
func (m *model) loadOf(order int32, quantity float64, dim int) weight {
	return m.weigh(m.in.Orders[order].Load(quantity, dim), dim)
}

func (m *model) tick(minutes float64) ticks {
	return ticks(math.Round(max(-float64(never), min(minutes*m.tickScale, float64(never)))))
}

// nodeOf turns one of the instance's nodes, or Nowhere, into the model's.
func (m *model) nodeOf(node int) int32 {
	if node == instance.Nowhere {
		return int32(m.nodes - 1)
	}
	return int32(node)
}

func (m *model) isOrder(node int32) bool { return int(node) < m.orders }
