package roadmap

import (
	"container/heap"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/paulmach/osm"

	"github.com/kervan-vrp/kervan/internal/roads/roadmap/maptest"
	"github.com/kervan-vrp/kervan/internal/roads/roadmap/network"
	"github.com/kervan-vrp/kervan/internal/roads/roadmap/profile"
)

// oracle is plain Dijkstra from node to node of a test map, in floating point. It shares with the router only the
// meaning of tags and the length of a straight line. A route remembers the steps that a restriction could still apply to.
type oracle struct {
	*maptest.Map
	vehicle profile.Vehicle
	// from lists the steps that leave each node, closed ones too.
	from  map[int64][]step
	ways  map[int64]profile.Way
	rules map[step][]rule
}

// step goes from a node of a way to the next one, or with direction 1 to the one before.
type step struct {
	way, tail, head int64
	direction       int
}

func (s step) back() step { return step{s.way, s.head, s.tail, 1 - s.direction} }

// rule is a restriction, as its steps from the last of the from way to the first of the to way.
type rule struct {
	steps []step
	only  bool
}

type figures struct{ weight, seconds, metres float64 }

func (f figures) plus(g figures, share float64) figures {
	return figures{f.weight + share*g.weight, f.seconds + share*g.seconds, f.metres + share*g.metres}
}

func tagsOf(list ...string) (tags osm.Tags) {
	for _, tag := range list {
		key, value, _ := strings.Cut(tag, "=")
		tags = append(tags, osm.Tag{Key: key, Value: value})
	}
	return tags
}

func newOracle(m *maptest.Map, p Profile) *oracle {
	o := &oracle{m, profile.New(p.Lorry, p.Height, p.Width, p.Weight), map[int64][]step{}, map[int64]profile.Way{}, map[step][]rule{}}
	for i, way := range m.Ways {
		if rules, usable := o.vehicle.Way(tagsOf(way.Tags...)); usable {
			o.ways[int64(i+1)] = rules
			for _, s := range o.drive(int64(i+1), way.Nodes[0]) {
				o.from[s.tail], o.from[s.head] = append(o.from[s.tail], s), append(o.from[s.head], s.back())
			}
		}
	}
	for _, r := range m.Restrictions {
		if only, applies := o.vehicle.Restriction(tagsOf(append(r.Tags, "type=restriction")...)); applies {
			nodes := m.Ways[r.From-1].Nodes
			o.addRule(r, nodes[0], only)
			o.addRule(r, nodes[len(nodes)-1], only)
		}
	}
	return o
}

// drive returns a way's steps from one of its ends, or nil from any other node.
func (o *oracle) drive(way, start int64) (steps []step) {
	nodes, direction := slices.Clone(o.Ways[way-1].Nodes), 0
	if nodes[0] != start {
		slices.Reverse(nodes)
		direction = 1
	}
	for i := 1; i < len(nodes) && nodes[0] == start; i++ {
		steps = append(steps, step{way, nodes[i-1], nodes[i], direction})
	}
	return steps
}

func (o *oracle) addRule(r maptest.Restriction, via int64, only bool) {
	if len(r.ViaWays) == 0 && via != r.ViaNode {
		return
	}
	steps := []step{o.drive(r.From, via)[0].back()}
	for i, way := range append(slices.Clone(r.ViaWays), r.To) {
		next := o.drive(way, steps[len(steps)-1].head)
		if next == nil {
			return
		}
		if i == len(r.ViaWays) {
			next = next[:1]
		}
		steps = append(steps, next...)
	}
	if !slices.ContainsFunc(steps, func(s step) bool { return !o.open(s) }) {
		o.rules[steps[0]] = append(o.rules[steps[0]], rule{steps, only})
	}
}

func (o *oracle) open(s step) bool { return o.ways[s.way].Speed[s.direction] > 0 }

func (o *oracle) point(node int64) network.Point {
	return network.At(o.Nodes[node-1].Lat, o.Nodes[node-1].Lon)
}

func (o *oracle) cost(s step) figures {
	metres := network.Metres(o.point(s.tail), o.point(s.head))
	seconds := metres / (o.ways[s.way].Speed[s.direction] / 3.6)
	return figures{seconds * o.ways[s.way].Aversion, seconds, metres}
}

func (o *oracle) heading(s step) float64 {
	a, b := o.point(s.tail), o.point(s.head)
	corner := network.Point{Lat: a.Lat, Lon: b.Lon}
	east, north := math.Copysign(network.Metres(a, corner), float64(b.Lon-a.Lon)), math.Copysign(network.Metres(corner, b), float64(b.Lat-a.Lat))
	return math.Atan2(east, north) * 180 / math.Pi
}

// turn returns the cost of going on to next, and the steps still to remember, or nil if the turn is not allowed.
func (o *oracle) turn(past []step, next step) (figures, []step) {
	last, roads := past[len(past)-1], o.from[next.tail]
	node, uTurn := o.vehicle.Node(tagsOf(o.Nodes[next.tail-1].Tags...)), next == last.back()
	twoWay := len(slices.DeleteFunc(slices.Clone(roads), func(s step) bool { return !o.open(s) || !o.open(s.back()) }))
	if !o.open(next) || node.Blocked && !uTurn || !node.Blocked && uTurn && twoWay > 1 {
		return figures{}, nil
	}
	route, keep := append(slices.Clone(past), next), len(past)
	for i := range past {
		for _, r := range o.rules[route[i]] {
			size := len(route) - i
			if size > len(r.steps) || !slices.Equal(r.steps[:size-1], past[i:]) {
				continue
			}
			follows := r.steps[size-1] == next
			if r.only && !follows || !r.only && follows && size == len(r.steps) {
				return figures{}, nil
			}
			if follows {
				keep = min(keep, i)
			}
		}
	}
	var f figures
	if node.Signal[last.direction] {
		f.seconds = profile.SignalDelay
	}
	if uTurn || len(roads) > 2 {
		f.seconds += o.vehicle.TurnDelay(math.Remainder(o.heading(next)-o.heading(last), 360), uTurn)
	}
	if f.weight = f.seconds; o.ways[next.way].Local[next.direction] && !o.ways[last.way].Local[last.direction] {
		f.weight += profile.LocalPenalty
	}
	return f, route[keep:]
}

// stop lies a share of the way along a step.
type stop struct {
	step
	share float64
}

func (s stop) bothWays() []stop { return []stop{s, {s.back(), 1 - s.share}} }

// state is a route that has just begun its last step.
type state struct {
	past []step
	figures
}

type queue []state

func (q queue) Len() int           { return len(q) }
func (q queue) Less(i, j int) bool { return q[i].weight < q[j].weight }
func (q queue) Swap(i, j int)      { q[i], q[j] = q[j], q[i] }
func (q *queue) Push(s any)        { *q = append(*q, s.(state)) }
func (q *queue) Pop() (s any) {
	s, *q = (*q)[len(*q)-1], (*q)[:len(*q)-1]
	return s
}

// search returns the figures of the best route to each target. The weight is infinite if there is none.
func (o *oracle) search(source stop, targets []stop) []figures {
	found := slices.Repeat([]figures{{weight: math.Inf(1)}}, len(targets))
	var open queue
	leave := func(s state, start float64) {
		last := s.past[len(s.past)-1]
		for j, target := range targets {
			for _, t := range target.bothWays() {
				if t.step == last && t.share >= start && s.plus(o.cost(last), t.share-start).weight < found[j].weight {
					found[j] = s.plus(o.cost(last), t.share-start)
				}
			}
		}
		for _, next := range o.from[last.head] {
			if turn, past := o.turn(s.past, next); past != nil {
				heap.Push(&open, state{past, s.plus(o.cost(last), 1-start).plus(turn, 1)})
			}
		}
	}
	for _, s := range source.bothWays() {
		if o.open(s.step) {
			leave(state{past: []step{s.step}}, s.share)
		}
	}
	for settled := map[string]bool{}; len(open) > 0; {
		s := heap.Pop(&open).(state)
		if key := fmt.Sprint(s.past); !settled[key] {
			settled[key] = true
			leave(s, 0)
		}
	}
	return found
}

// follow drives along a line from source to target, and returns its figures if it keeps every rule.
func (o *oracle) follow(source stop, line []Point, target stop) (f figures, legal bool) {
	inner := line[1 : len(line)-1]
	at := func(node int64, p Point) bool { return pointOf(o.point(node)) == p }
	if source == target {
		return f, len(inner) == 0
	}
	if len(inner) == 0 {
		if target.step != source.step {
			target = target.bothWays()[1]
		}
		if target.share < source.share {
			source, target = source.bothWays()[1], target.bothWays()[1]
		}
		return f.plus(o.cost(source.step), target.share-source.share), o.open(source.step) && source.step == target.step
	}
	if !at(source.head, inner[0]) {
		source = source.bothWays()[1]
	}
	if !at(target.tail, inner[len(inner)-1]) {
		target = target.bothWays()[1]
	}
	f, past := f.plus(o.cost(source.step), 1-source.share), []step{source.step}
	for i := range inner {
		next, share, onward := target.step, target.share, o.from[past[len(past)-1].head]
		if i+1 < len(inner) {
			next, share = onward[max(0, slices.IndexFunc(onward, func(s step) bool { return at(s.head, inner[i+1]) }))], 1
		}
		var turn figures
		if turn, past = o.turn(past, next); past == nil || !at(next.tail, inner[i]) || !slices.Contains(onward, next) {
			return f, false
		}
		f = f.plus(turn, 1).plus(o.cost(next), share)
	}
	return f, o.open(source.step)
}
