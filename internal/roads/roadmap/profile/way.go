package profile

import (
	"cmp"
	"slices"

	"github.com/paulmach/osm"
)

// Way is what a way allows. Its arrays are for driving along the way and against it.
type Way struct {
	// Speed is in km/h, and zero where the vehicle may not go.
	Speed [2]float64
	// Seconds is the stated time of a crossing from end to end. If above zero, it replaces Speed's.
	Seconds float64
	// Aversion is the weight of a second on this way. It is 1, or more on one that drivers avoid.
	Aversion float64
	// Local marks a road that is only for those with business there.
	Local [2]bool
	Ferry bool
	// Stoppable ways may have stops snapped to them, and a Street is also a likely place for a shop.
	Stoppable, Street bool
	// Class is 0 for motorways and trunk roads, 1 to 3 for primary to tertiary roads, and Minor for the rest.
	Class uint8
}

// Minor is the class of all but the main roads.
const Minor = 4

// Way reads a way's tags, and tells whether the vehicle can use it at all.
func (v Vehicle) Way(tags osm.Tags) (Way, bool) {
	highway, route := tags.Find("highway"), tags.Find("route")
	ferry := ferrySpeeds[route] > 0
	if highway == "" && !ferry || closed(tags) {
		return Way{}, false
	}
	kind, isRoad := highways[highway]
	way := Way{Ferry: ferry, Class: Minor, Stoppable: !ferry}
	if isRoad {
		way.Class = kind.class
	}
	if ferry || tags.Find("bridge") == "movable" {
		way.Seconds = seconds(tags.Find("duration"))
	}
	open := v.oneWay(tags)
	for i, d := range directions {
		level := v.access(tags, d)
		// A track or a path needs a tag that lets the vehicle in.
		allowed := isRoad && level != denied || level == granted || ferry && level == unstated && !forPassengers(tags)
		if open[i] && allowed && v.fits(tags, d) && v.wideEnough(tags) {
			way.Speed[i] = v.speed(tags, d)
			way.Local[i] = level >= local || tags.Find("hov") == "designated"
		}
		if highway == "service" && level == private {
			way.Stoppable = false
		}
	}
	way.Aversion = aversion(tags, way.Speed[0] > 0 && way.Speed[1] > 0)
	way.Street = way.Stoppable && kind.street && way.Local == [2]bool{} && cmp.Or(tags.Find("tunnel"), "no") == "no"
	return way, way.Speed != [2]float64{}
}

// forPassengers tells a ferry whose tags speak of walkers or cyclists, and say nothing of motor vehicles.
func forPassengers(tags osm.Tags) bool {
	return cmp.Or(tags.Find("foot"), tags.Find("bicycle"), "no") != "no" && tags.Find("hgv")+tags.Find("motorcar") == ""
}

// closed tells whether a way is no road today, whatever the vehicle.
func closed(tags osm.Tags) bool {
	for _, tag := range tags {
		switch tag.Key {
		case "highway":
			if slices.Contains([]string{"steps", "construction", "proposed", "abandoned", "razed"}, tag.Value) {
				return true
			}
		case "construction":
			if !slices.Contains([]string{"no", "minor", "widening"}, tag.Value) {
				return true
			}
		case "proposed":
			return true
		}
	}
	return slices.ContainsFunc(tags, func(tag osm.Tag) bool { return slices.Contains(closingTags, tag) })
}

var closingTags = []osm.Tag{
	{Key: "area", Value: "yes"}, {Key: "impassable", Value: "yes"}, {Key: "status", Value: "impassable"},
	{Key: "smoothness", Value: "impassable"}, {Key: "oneway", Value: "reversible"}, {Key: "service", Value: "emergency_access"},
}

// oneWay tells which directions the flow of traffic allows.
func (v Vehicle) oneWay(tags osm.Tags) [2]bool {
	switch cmp.Or(v.forMode(tags, "oneway"), tags.Find("oneway")) {
	case "yes", "true", "1":
		return [2]bool{true, false}
	case "-1", "reverse":
		return [2]bool{false, true}
	case "no", "false", "0":
		return [2]bool{true, true}
	}
	junction := tags.Find("junction")
	return [2]bool{true, junction != "roundabout" && junction != "circular" && tags.Find("highway") != "motorway"}
}

func (v Vehicle) wideEnough(tags osm.Tags) bool {
	const narrow = 2.2
	width := metres(cmp.Or(tags.Find("width"), tags.Find("est_width")))
	return (width == 0 || width > v.Width) && (v.Width <= narrow || tags.Find("narrow") != "yes")
}

func aversion(tags osm.Tags, twoWay bool) float64 {
	width := metres(tags.Find("width"))
	switch {
	case tags.Find("oneway") == "alternating":
		return 2.5
	case width > 0 && width < 4, twoWay && tags.Find("lanes") == "1",
		slices.Contains([]string{"alley", "driveway", "drive-through", "drive-thru", "parking", "parking_aisle"}, tags.Find("service")):
		return 2
	case tags.Find("side_road") == "yes", tags.Find("side_road") == "rotary":
		return 1.25
	}
	return 1
}
