package models

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/kervan-vrp/kervan/internal/roads/legs"
)

// Car and Lorry are the ways to drive on a map. A vehicle type may name either as its Profile without declaring it.
const (
	Car   = "car"
	Lorry = "lorry"
)

const (
	// heaviestCar, in tonnes, is where most countries' rules for lorries begin.
	heaviestCar = 3.5
	// No road takes more than these, so a greater figure is in another unit.
	mostMetres, mostTonnes = 20, 500
)

// RoadVehicle says which of a map's roads a vehicle may use. A zero field is not given.
type RoadVehicle struct {
	// DrivesAs is Car or Lorry.
	DrivesAs string
	// Height and Width are in metres, and Weight is the laden weight in tonnes.
	Height, Width, Weight float64
}

// IsLorry follows DrivesAs or, without it, the weight.
func (v RoadVehicle) IsLorry() bool {
	return v.DrivesAs == Lorry || v.DrivesAs == "" && v.Weight > heaviestCar
}

// within fills in a profile's vehicle from the profile's name, and then from travel's own.
func (v RoadVehicle) within(name string, travel RoadVehicle) RoadVehicle {
	if !isWayToDrive(name) {
		name = ""
	}
	return RoadVehicle{
		DrivesAs: cmp.Or(v.DrivesAs, name, travel.DrivesAs),
		Height:   cmp.Or(v.Height, travel.Height), Width: cmp.Or(v.Width, travel.Width), Weight: cmp.Or(v.Weight, travel.Weight),
	}
}

func isWayToDrive(name string) bool { return name == Car || name == Lorry }

// hasProfile tells whether a vehicle type may name a profile.
func (t *Travel) hasProfile(name string) bool {
	_, declared := t.Profiles[name]
	return declared || name == "" || isWayToDrive(name)
}

// Roads give the legs between a problem's places as they are needed. They are opaque: only Kervan's own commands make them, from a map.
type Roads legs.Roads

// RoadsOf returns the roads on which a profile travels, or nil if it has a matrix or there are none.
func (p *Problem) RoadsOf(profile string) *Roads {
	if t := p.Travel.For(profile); t.matrix() != nil {
		return nil
	}
	return p.Roads[profile]
}

// AddNotes gives a plan the problem's Notes that it lacks, and tells of any vehicle's size that nothing heeds.
func (p *Problem) AddNotes(plan *Plan) {
	notes := slices.Clone(p.Notes)
	for i := range p.VehicleTypes {
		t := &p.VehicleTypes[i]
		if v := p.Travel.For(t.Profile).RoadVehicle; v.Height+v.Width+v.Weight > 0 && p.RoadsOf(t.Profile) == nil {
			notes = append(notes, fmt.Sprintf("A profile's height, width and weight apply only on a map (--map), "+
				"and vehicle type %.60q does not travel on one.", t.ID))
			break
		}
	}
	notes = slices.DeleteFunc(notes, func(note string) bool { return slices.Contains(plan.Notes, note) })
	if len(notes) > 0 {
		plan.Notes = append(notes, plan.Notes...)
	}
}

func (v *validator) roadVehicle(vehicle RoadVehicle) {
	if vehicle.DrivesAs != "" && !isWayToDrive(vehicle.DrivesAs) {
		v.fail("drives_as", "%.60q is not car or lorry", vehicle.DrivesAs)
	}
	size := func(key string, value, most float64, unit string) {
		if v.rate(key, value); value > most && value <= maxNumber {
			v.fail(key, "%v is over the limit of %v; is it in %s?", value, most, unit)
		}
	}
	size("height", vehicle.Height, mostMetres, "metres")
	size("width", vehicle.Width, mostMetres, "metres")
	size("weight", vehicle.Weight, mostTonnes, "tonnes")
}

// roads makes sure that they were found for these places.
func (v *validator) roads() {
	seen := map[*Roads]bool{nil: true}
	for i := range v.p.VehicleTypes {
		t := &v.p.VehicleTypes[i]
		roads := v.p.RoadsOf(t.Profile)
		if seen[roads] {
			continue
		}
		seen[roads] = true
		for place := range v.p.places() {
			if _, known := (*legs.Roads)(roads).Site(place.Point.X, place.Point.Y); !known {
				v.list, v.index, v.id = "vehicle_types", i, t.ID
				v.fail("", "its roads were found for other places, and lack the one at %v, %v", place.Point.Y, place.Point.X)
				return
			}
		}
	}
}
