package dropin

import (
	"context"

	"github.com/kervan-vrp/kervan/internal/roads/osrm"
	"github.com/kervan-vrp/kervan/internal/roads/source"
	"github.com/kervan-vrp/kervan/internal/vroom"
	"github.com/kervan-vrp/kervan/pkg/models"
)

// OSRM is a vroom.Router. It returns the address of the server for a profile.
type OSRM func(profile string) (string, error)

// Table keeps no cache, as VROOM keeps none.
func (server OSRM) Table(ctx context.Context, profile string, points []models.Point) (km, minutes *models.Matrix, warnings []string, err error) {
	address, err := server(profile)
	if err != nil {
		return nil, nil, nil, err
	}
	km, minutes, warnings, err = osrm.Between(ctx, points, osrm.Options{URL: address})
	return km, minutes, warnings, coded(err)
}

// Line asks the route service.
func (server OSRM) Line(ctx context.Context, profile string, points []models.Point) (string, error) {
	address, err := server(profile)
	if err != nil {
		return "", err
	}
	line, err := osrm.Line(ctx, points, address)
	return line, coded(err)
}

func coded(err error) error {
	switch {
	case err == nil:
		return nil
	case source.BadInput(err):
		return vroom.Errorf(vroom.InputError, "%v", err)
	}
	return vroom.Errorf(vroom.RoutingError, "%v", err)
}
