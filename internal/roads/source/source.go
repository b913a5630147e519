// Package source is where a command or a service gets its roads: an OSRM server or a map file.
package source

import (
	"context"
	"errors"

	"github.com/kervan-vrp/kervan/internal/roads/osrm"
	"github.com/kervan-vrp/kervan/internal/roads/roadmap"
	"github.com/kervan-vrp/kervan/pkg/models"
)

// ErrBoth refuses two sources at once.
var ErrBoth = errors.New("give either --map or an OSRM server, not both")

// Source gives roads to problems. A nil Source has none, and leaves every problem as it is.
type Source struct {
	// Map, if set, is used in place of OSRM.
	Map  *roadmap.Map
	OSRM osrm.Options

	recent recentRoutes
}

// Applies tells whether Fill would give p roads: it has latitudes and longitudes, and a vehicle type that still lacks them.
func (s *Source) Applies(p *models.Problem) bool {
	switch {
	case s == nil || p.Roads != nil:
		return false
	case s.Map != nil:
		return osrm.Applies(p)
	}
	return s.OSRM.Serves(p)
}

// Fill gives p its roads, and Notes on the stops that were moved far to reach one. The warnings include those notes.
func (s *Source) Fill(ctx context.Context, p *models.Problem) (warnings []string, err error) {
	switch {
	case s == nil:
		return nil, nil
	case s.Map != nil:
		return fillFromMap(ctx, p, s.Map)
	}
	return osrm.Fill(ctx, p, s.OSRM)
}

// BadInput tells whether an error lies with the problem or with the choice of source, so that trying again would not help.
func BadInput(err error) bool {
	return errors.Is(err, osrm.ErrUnusable) || errors.Is(err, roadmap.ErrUnusable)
}
