package profile

import (
	"cmp"
	"strings"

	"github.com/paulmach/osm"
)

// Speeds are in km/h.
const (
	// trackSpeed is for any other way that is open to the vehicle.
	trackSpeed         = 10
	movableBridgeSpeed = 5
	// shareOfLimit is how much of a speed limit traffic keeps up.
	shareOfLimit = 0.8
	// A lorry drives at lorryShare of a car's speed, and never over lorryTop.
	lorryShare, lorryTop = 0.9, 80
)

var highways = map[string]struct {
	speed  float64
	class  uint8
	street bool
}{
	"motorway": {90, 0, false}, "motorway_link": {45, Minor, false},
	"trunk": {85, 0, false}, "trunk_link": {40, Minor, false},
	"primary": {65, 1, true}, "primary_link": {30, Minor, false},
	"secondary": {55, 2, true}, "secondary_link": {25, Minor, false},
	"tertiary": {40, 3, true}, "tertiary_link": {20, Minor, false},
	"unclassified": {25, Minor, true}, "residential": {25, Minor, true},
	"living_street": {10, Minor, true}, "service": {15, Minor, false},
}

var ferrySpeeds = map[string]float64{"ferry": 5, "shuttle_train": 10}

// roughness has the top speed on each kind of poor road.
var roughness = func() map[osm.Tag]float64 {
	tops := map[osm.Tag]float64{}
	for key, bySpeed := range map[string]map[float64]string{
		"surface": {
			80: "cement compacted fine_gravel", 60: "bricks metal paving_stones", 30: "clay cobblestone", 20: "earth rocky sand stone", 10: "mud",
			40: "dirt grass grass_paver gravel ground pebblestone sett tartan unpaved wood",
		},
		"tracktype":  {60: "grade1", 40: "grade2", 30: "grade3", 25: "grade4", 20: "grade5"},
		"smoothness": {80: "intermediate", 40: "bad", 20: "very_bad", 10: "horrible", 5: "very_horrible"},
	} {
		for speed, values := range bySpeed {
			for value := range strings.FieldsSeq(values) {
				tops[osm.Tag{Key: key, Value: value}] = speed
			}
		}
	}
	return tops
}()

// zoneLimits has the limits that a tag such as "FR:rural" stands for: a country's own, and else the kind of zone's.
var zoneLimits = map[string]float64{
	"urban": 50, "rural": 90, "trunk": 110, "motorway": 130, "none": 140, "walk": 7, "living_street": 20,
	"nsl_single": 96, "nsl_dual": 112, "gb:motorway": 112, "uk:motorway": 112, "de:living_street": 7,
	"be-bru:urban": 30, "by:urban": 60, "ru:urban": 60, "za:urban": 60,
	"be-bru:rural": 70, "be-vlg:rural": 70, "ch:rural": 80, "dk:rural": 80, "fr:rural": 80, "nl:rural": 80, "no:rural": 80,
	"at:rural": 100, "de:rural": 100, "pl:rural": 100, "za:rural": 100,
	"at:trunk": 100, "ch:trunk": 100, "nl:trunk": 100, "ro:trunk": 100, "pl:trunk": 120,
	"by:motorway": 110, "no:motorway": 110, "ru:motorway": 110, "be:motorway": 120, "ch:motorway": 120, "pl:motorway": 140,
}

func (v Vehicle) speed(tags osm.Tags, d direction) float64 {
	ferry := ferrySpeeds[tags.Find("route")]
	speed := cmp.Or(ferry, highways[tags.Find("highway")].speed, trackSpeed)
	if tags.Find("bridge") == "movable" {
		speed = movableBridgeSpeed
	}
	if limit := speedLimit(d.find(tags, "maxspeed:advisory", "maxspeed", "source:maxspeed", "maxspeed:type")); limit > 0 {
		speed = shareOfLimit * limit
	}
	for _, tag := range tags {
		if top, rough := roughness[tag]; rough {
			speed = min(speed, top)
		}
	}
	if v.Lorry && ferry == 0 {
		speed = min(lorryShare*speed, lorryTop)
		if limit := speedLimit(d.find(tags, "maxspeed:hgv")); limit > 0 {
			speed = min(speed, shareOfLimit*limit)
		}
	}
	return speed
}

// speedLimit returns zero for a value that it cannot read, or that no road has.
func speedLimit(value string) float64 {
	limit, unit := quantity(value)
	switch {
	case limit == 0:
		value = strings.ToLower(value)
		_, zone, _ := strings.Cut(value, ":")
		return cmp.Or(zoneLimits[value], zoneLimits[zone])
	case limit < 1 || limit > 300:
		return 0
	case strings.HasPrefix(unit, "mph"):
		return limit * 1.609344
	case strings.HasPrefix(unit, "knots"):
		return limit * 1.852
	}
	return limit
}
