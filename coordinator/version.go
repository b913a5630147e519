package coordinator

import (
	"reflect"
	"slices"

	"github.com/kervan-vrp/kervan/internal/service/queue"
	"github.com/kervan-vrp/kervan/internal/service/store"
	"github.com/kervan-vrp/kervan/pkg/models"
	pb "github.com/kervan-vrp/kervan/proto"
)

// requireVersions keeps a job from coordinators that read only earlier records, and from workers that read only earlier envelopes.
func requireVersions(job *pb.Job, record, envelope uint32) {
	job.Version, job.EnvelopeVersion = max(job.Version, record), max(job.EnvelopeVersion, envelope)
}

// requireVersionsOf does so for what a problem holds.
func requireVersionsOf(job *pb.Job, p *models.Problem) {
	if hasLaterRules(p) {
		requireVersions(job, store.SecondJobVersion, queue.SecondEnvelopeVersion)
	}
	if p.Roads != nil {
		requireVersions(job, store.JobVersion, queue.EnvelopeVersion)
	}
	if p.Notes != nil || hasRoadVehicles(p) {
		requireVersions(job, store.JobVersion, 0)
	}
}

// hasRoadVehicles tells whether a problem uses the keys that are for maps, or the profiles that need no declaring.
func hasRoadVehicles(p *models.Problem) bool {
	for _, profile := range p.Travel.Profiles {
		if profile.RoadVehicle != (models.RoadVehicle{}) {
			return true
		}
	}
	return p.Travel.RoadVehicle != models.RoadVehicle{} || slices.ContainsFunc(p.VehicleTypes, func(t models.VehicleType) bool {
		_, declared := p.Travel.Profiles[t.Profile]
		return t.Profile != "" && !declared
	})
}

// hasLaterRules tells whether a problem uses a key that the first release does not know. It lists
// the known fields, so that one added tomorrow counts as later without a word here.
func hasLaterRules(p *models.Problem) bool {
	return usesOtherFields([]models.Problem{*p}, "Name", "SplitDeliveries", "Depots", "VehicleTypes", "Orders", "Travel", "Rounding", "Meta", "Notes") ||
		usesOtherFields([]models.Travel{p.Travel}, "Speed", "Detour", "Metric", "Distances", "Durations", "Meta") ||
		usesOtherFields(p.Depots, "ID", "Place", "Meta") ||
		usesOtherFields(p.VehicleTypes, "ID", "Count", "Capacity", "FixedCost", "CostPerDistance", "CostPerHour",
			"Start", "End", "Open", "Shift", "MaxDuration", "MaxDistance", "Skills", "Meta") ||
		usesOtherFields(p.Orders, "ID", "Place", "Demand", "Setup", "Service", "Windows", "Skills", "MaxVisits", "SplitUnit", "SkipCost", "Meta")
}

// hasLocks tells whether an initial plan has routes that the first release would feel free to change.
func hasLocks(initial *models.Plan) bool {
	return slices.ContainsFunc(initial.Routes, func(route models.Route) bool { return route.Locked != 0 })
}

func usesOtherFields[T any](items []T, known ...string) bool {
	for field := range reflect.TypeFor[T]().Fields() {
		if slices.Contains(known, field.Name) {
			continue
		}
		for i := range items {
			if !reflect.ValueOf(&items[i]).Elem().FieldByIndex(field.Index).IsZero() {
				return true
			}
		}
	}
	return false
}
