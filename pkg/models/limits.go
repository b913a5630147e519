package models

// Limits on the size of a problem. Validate refuses one that passes them. Later releases may raise them.
const (
	// MaxOrders counts a shipment as two.
	MaxOrders       = 1_000_000
	MaxDepots       = 10_000
	MaxVehicleTypes = 1_000
	MaxDimensions   = 32
	// MaxWindows is for one visit or break, and MaxSkills and MaxBreaks for one vehicle type.
	MaxWindows  = 1_000
	MaxSkills   = 10_000
	MaxBreaks   = 16
	MaxProfiles = 1_000
	// MaxTraffic is for the periods of one profile.
	MaxTraffic = 1_000
	// MaxRoadVehicles is for the kinds of vehicle, by their RoadVehicle, that travel on a map.
	MaxRoadVehicles = 16
	// MaxMatrixSize is in rows.
	MaxMatrixSize = 10_000
)

const (
	// maxOrderSkills is lower than MaxSkills, as each is looked up for every vehicle type.
	maxOrderSkills = 100
	// maxLoads and maxTotalLoads cap the vehicle loads that one split order, and all orders, need.
	maxLoads      = 10_000
	maxTotalLoads = 2_000_000
	maxPriority   = 100
	// maxLegRests and maxTotalRests cap the rests that one leg, and a plan of such legs, could need.
	maxLegRests   = 1_000
	maxTotalRests = 2_000_000
	// maxNumber keeps every sum and product of a problem's numbers finite.
	maxNumber = 1e15
	// maxFaults is how many faults an InputError spells out.
	maxFaults = 200
)
