// Package profile says where a vehicle may drive and how fast, from OpenStreetMap's tags.
// The car's speeds and delays are those of OSRM 5.27's car profile, so that the two agree.
// A change to any answer here needs a new version of the cache.
package profile

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/paulmach/osm"
)

// Vehicle is a car or a lorry, measured in metres and tonnes.
type Vehicle struct {
	Lorry                         bool
	Height, Width, Length, Weight float64
}

// New returns a vehicle. A measure of zero gets that of a large car, or of a rigid lorry with two axles.
func New(lorry bool, height, width, weight float64) Vehicle {
	usual := Vehicle{false, 2, 1.9, 4.8, 2}
	if lorry {
		usual = Vehicle{true, 3.8, 2.5, 10, 18}
	}
	return Vehicle{lorry, cmp.Or(height, usual.Height), cmp.Or(width, usual.Width), usual.Length, cmp.Or(weight, usual.Weight)}
}

// modes lists the classes of traffic that the vehicle belongs to, the narrowest first.
func (v Vehicle) modes() []string {
	if v.Lorry {
		return []string{"hgv", "motor_vehicle", "vehicle"}
	}
	return []string{"motorcar", "motor_vehicle", "vehicle"}
}

// Direction is the suffix of a key that holds for one direction of a way.
type direction string

var directions = [2]direction{":forward", ":backward"}

// find returns the value of the first of keys that is present, in this direction or in both.
func (d direction) find(tags osm.Tags, keys ...string) string {
	for _, key := range keys {
		value := ""
		for _, tag := range tags {
			if suffix, ok := strings.CutPrefix(tag.Key, key); ok && (suffix == string(d) || suffix == "" && value == "") {
				value = tag.Value
			}
		}
		if value != "" {
			return value
		}
	}
	return ""
}

type access int

const (
	unstated access = iota
	granted
	// local is for those with business there, as a vehicle with a stop there has.
	local
	private
	denied
)

func (v Vehicle) access(tags osm.Tags, d direction) access {
	level := accessOf(cmp.Or(d.find(tags, v.modes()...), d.find(tags, "access")))
	if v.Lorry && d.find(tags, "hgv") == "" {
		// What keeps cars out keeps lorries out, but not the other way round.
		if car := accessOf(d.find(tags, "motorcar")); car > granted {
			return max(level, car)
		}
	}
	return level
}

// accessOf reads a value, or the most open of a list.
func accessOf(values string) access {
	if values == "" {
		return unstated
	}
	level := denied
	for value := range strings.SplitSeq(values, ";") {
		switch strings.TrimSpace(value) {
		case "no", "agricultural", "forestry", "emergency", "psv", "bus", "military":
		case "private":
			level = min(level, private)
		case "destination", "delivery", "customers":
			level = min(level, local)
		default:
			level = granted
		}
	}
	return level
}

// fits tells whether the vehicle is within the limits of size and weight.
func (v Vehicle) fits(tags osm.Tags, d direction) bool {
	within := func(measure float64, parse func(string) float64, keys ...string) bool {
		for _, key := range keys {
			if limit := parse(d.find(tags, key)); limit > 0 && measure > limit {
				return false
			}
		}
		return true
	}
	return within(v.Height, metres, "maxheight", "maxheight:physical") &&
		within(v.Width, metres, "maxwidth", "maxwidth:physical") &&
		within(v.Length, metres, "maxlength") &&
		within(v.Weight, tonnes, "maxweight", "maxweightrating") &&
		(!v.Lorry || within(v.Weight, tonnes, "maxweight:hgv", "maxweightrating:hgv"))
}

// Node is what a node does to a vehicle.
type Node struct {
	Blocked bool
	// Signal tells of traffic lights, for those who drive along the way and against it.
	Signal [2]bool
}

var openBarriers = []string{"", "no", "arch", "border_control", "cattle_grid", "entrance", "gate", "height_restrictor", "lift_gate", "sally_port", "toll_booth"}

// Node reads a node's tags.
func (v Vehicle) Node(tags osm.Tags) Node {
	if len(tags) == 0 {
		return Node{}
	}
	level := v.access(tags, "")
	node := Node{Blocked: level == denied || level == unstated && barred(tags) || !v.fits(tags, "")}
	if tags.Find("highway") == "traffic_signals" {
		facing := tags.Find("traffic_signals:direction")
		node.Signal = [2]bool{facing != "backward", facing != "forward"}
	}
	return node
}

func barred(tags osm.Tags) bool {
	barrier, kerb := tags.Find("barrier"), tags.Find("kerb")
	flat := kerb == "lowered" || kerb == "flush" || barrier == "kerb" && tags.Find("highway") == "crossing"
	return !slices.Contains(openBarriers, barrier) && tags.Find("bollard") != "rising" && !flat
}

// Restriction tells whether a relation is a turn restriction for this vehicle, and whether it names the only turn allowed.
func (v Vehicle) Restriction(tags osm.Tags) (only, applies bool) {
	kind, forMode, _ := strings.Cut(tags.Find("type"), ":")
	if kind != "restriction" || forMode != "" && !slices.Contains(v.modes(), forMode) {
		return false, false
	}
	for excepted := range strings.SplitSeq(tags.Find("except"), ";") {
		if slices.Contains(v.modes(), strings.TrimSpace(excepted)) {
			return false, false
		}
	}
	rule := cmp.Or(v.forMode(tags, "restriction"), tags.Find("restriction"))
	only = strings.HasPrefix(rule, "only_")
	return only, (only || strings.HasPrefix(rule, "no_")) && !strings.HasSuffix(rule, "_on_red")
}

// forMode returns the value of key:mode for the vehicle's narrowest mode that has one.
func (v Vehicle) forMode(tags osm.Tags, key string) string {
	for _, mode := range v.modes() {
		if value := tags.Find(key + ":" + mode); value != "" {
			return value
		}
	}
	return ""
}

// Delays, in seconds.
const (
	SignalDelay = 2
	// LocalPenalty is added to a route's weight, not its time, on entering roads for local traffic, so that none cuts through.
	LocalPenalty = 3276
	uTurnDelay   = 20
	sharpestTurn = 7.5
	// leftTurnBias makes a turn across the oncoming traffic slower than its mirror image.
	leftTurnBias = 1.075
)

// TurnDelay returns the seconds lost in turning by an angle, in degrees to the right of straight on.
// It rises along a logistic curve, most steeply near a right angle.
func (v Vehicle) TurnDelay(angle float64, uTurn bool) float64 {
	bias := leftTurnBias
	if angle < 0 || uTurn {
		bias = 1 / leftTurnBias
	}
	delay := sharpestTurn / (1 + math.Exp(6.5*bias-13/bias*math.Abs(angle)/180))
	if uTurn {
		delay += uTurnDelay
	}
	if v.Lorry {
		return 2 * delay
	}
	return delay
}
