// Package source is where a command or a service gets its roads: an OSRM server or a map file.
package source

import (
	"context"
	"errors"

	"github.com/kervan-vrp/kervan/internal/roads/osrm"
	"github.com/kervan-vrp/kervan/pkg/models"
)

// Source gives roads to problems. A nil Source has none, and leaves every problem as it is.
type Source struct {
	OSRM osrm.Options
}

// Applies tells whether Fill would give p roads: it has latitudes and longitudes, and a vehicle type that still lacks them.
func (s *Source) Applies(p *models.Problem) bool {
	return s != nil && p.Roads == nil && osrm.Applies(p)
}

// Fill gives p its roads, and Notes on the stops that were moved far to reach one. The warnings include those notes.
func (s *Source) Fill(ctx context.Context, p *models.Problem) (warnings []string, err error) {
	if s == nil {
		return nil, nil
	}
	return osrm.Fill(ctx, p, s.OSRM)
}

// BadInput tells whether an error lies with the problem or with the choice of source, so that trying again would not help.
func BadInput(err error) bool { return errors.Is(err, osrm.ErrUnusable) }
