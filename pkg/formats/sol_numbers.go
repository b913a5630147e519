package formats

import (
	"encoding/json"
	"slices"
	"strconv"

	"github.com/kervan-vrp/kervan/pkg/models"
)

// solNodes returns the index of the order that each number in a .sol file stands for, or -1 for a depot.
// Depots come first and then orders, unless the ids are such numbers already, as in a benchmark file.
func solNodes(p *models.Problem) []int {
	const unset = -2
	total := len(p.Depots) + len(p.Orders)
	byID, byPosition := slices.Repeat([]int{unset}, total), make([]int, 0, total)
	add := func(id string, order int) {
		byPosition = append(byPosition, order)
		if n, err := strconv.Atoi(id); err == nil && n >= 0 && n < total {
			byID[n] = order
		}
	}
	for _, d := range p.Depots {
		add(d.ID, -1)
	}
	for i := range p.Orders {
		add(p.Orders[i].ID, i)
	}
	if slices.Contains(byID, unset) {
		return byPosition
	}
	return byID
}

// solVehicles returns the type of each vehicle of a mixed fleet, where "Route #k" is vehicle k.
// It returns nil if there is one type, or if the vehicles are unlimited or too many to number.
func solVehicles(p *models.Problem) []string {
	if len(p.VehicleTypes) == 1 {
		return nil
	}
	var inTurn []string
	for _, t := range p.VehicleTypes {
		if t.Count == nil || *t.Count > maxListedVehicles-len(inTurn) {
			return nil
		}
		inTurn = append(inTurn, slices.Repeat([]string{t.ID}, *t.Count)...)
	}
	asListed := make([]string, len(inTurn))
	for _, t := range p.VehicleTypes {
		var listed listedVehicles
		if json.Unmarshal(t.Meta, &listed) != nil {
			return inTurn
		}
		for _, number := range listed.Numbers {
			if number >= 1 && number <= len(asListed) {
				asListed[number-1] = t.ID
			}
		}
	}
	if slices.Contains(asListed, "") {
		return inTurn
	}
	return asListed
}
