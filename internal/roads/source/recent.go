package source

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/kervan-vrp/kervan/internal/roads/osrm"
	"github.com/kervan-vrp/kervan/internal/roads/polyline"
	"github.com/kervan-vrp/kervan/internal/roads/shape"
	"github.com/kervan-vrp/kervan/pkg/models"
)

const (
	// routeTimeout is short, because a finished plan or an edit waits for its shapes.
	routeTimeout = 10 * time.Second
	// mostRecentBytes hold some eight million points.
	mostRecentBytes = 32 << 20
	// recentLifetime lets changes to the server's map through.
	recentLifetime = time.Hour
)

// recentRoutes remembers OSRM's shapes, so that an edit or a better plan asks only for the routes that changed.
type recentRoutes struct {
	mu    sync.Mutex
	legs  map[[sha256.Size]byte][]string
	bytes int
	since time.Time
}

func (r *recentRoutes) trace(ctx context.Context, address string, path []shape.Point) ([][]shape.Point, error) {
	key := sha256.Sum256(fmt.Append(nil, address, path))
	if legs := r.load(key); legs != nil {
		return legs, nil
	}
	points := make([]models.Point, len(path))
	for i, p := range path {
		points[i] = *models.LatLon(p[1], p[0]).Point
	}
	ctx, cancel := context.WithTimeout(ctx, routeTimeout)
	defer cancel()
	legs, err := osrm.Legs(ctx, points, address)
	if errors.Is(err, context.DeadlineExceeded) {
		return nil, fmt.Errorf("OSRM gave no route within %v", routeTimeout)
	} else if err == nil {
		r.store(key, legs)
	}
	return legs, err
}

func (r *recentRoutes) load(key [sha256.Size]byte) (legs [][]shape.Point) {
	r.mu.Lock()
	if r.bytes > mostRecentBytes || time.Since(r.since) > recentLifetime {
		r.legs, r.bytes, r.since = map[[sha256.Size]byte][]string{}, 0, time.Now()
	}
	encoded := r.legs[key]
	r.mu.Unlock()
	for _, text := range encoded {
		leg, _ := polyline.Decode(text) // It is store's own.
		legs = append(legs, leg)
	}
	return legs
}

func (r *recentRoutes) store(key [sha256.Size]byte, legs [][]shape.Point) {
	const overhead = 32
	encoded, size := make([]string, len(legs)), 0
	for i, leg := range legs {
		encoded[i] = polyline.Encode(leg)
		size += overhead + len(encoded[i])
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	r.legs[key], r.bytes = encoded, r.bytes+size
}
