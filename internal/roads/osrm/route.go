package osrm

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/kervan-vrp/kervan/internal/roads/polyline"
	"github.com/kervan-vrp/kervan/pkg/models"
)

// mostRoutePoints keeps a request within the 8 kB that proxies commonly allow.
const mostRoutePoints = 250

// ErrNoRoute marks the server's answer that no road joins a route's points.
var ErrNoRoute = errors.New("no road joins the points")

// Line returns the road through two or more points, as an encoded polyline. The address is as for Options.URL.
func Line(ctx context.Context, points []models.Point, address string) (string, error) {
	legs, err := Legs(ctx, points, address)
	if err != nil {
		return "", err
	}
	line := legs[0]
	for _, leg := range legs[1:] {
		line = append(line, leg[1:]...)
	}
	return polyline.Encode(line), nil
}

// Legs returns the road from each of two or more points to the next, as longitudes and latitudes.
func Legs(ctx context.Context, points []models.Point, address string) ([][][2]float64, error) {
	server, err := newClient(address)
	if err != nil {
		return nil, err
	}
	// The service wants two coordinates at least.
	if len(points) == 1 {
		points = slices.Repeat(points, 2)
	}
	legs, err := server.legs(ctx, points)
	if err != nil {
		return nil, fmt.Errorf("OSRM at %s: %w", server.table.Host, err)
	}
	return legs, nil
}

// legs halves a route that has more points than the server takes.
func (c *client) legs(ctx context.Context, points []models.Point) ([][][2]float64, error) {
	if len(points) <= mostRoutePoints {
		// The table lets a vehicle turn round at a stop, so the line must too.
		reply, err := c.askWithRetries(ctx, c.address("route", points, "overview=full&annotations=distance&continue_straight=false"))
		if err == nil {
			return reply.legs(len(points) - 1)
		} else if !errors.Is(err, errTooBig) || len(points) == 2 {
			return nil, err
		}
	}
	half := len(points) / 2
	first, err := c.legs(ctx, points[:half+1])
	if err != nil {
		return nil, err
	}
	second, err := c.legs(ctx, points[half:])
	return append(first, second...), err
}

// legs cuts the route's one line by the number of segments that each leg's annotation has.
func (a *answer) legs(count int) ([][][2]float64, error) {
	if len(a.Routes) == 0 || len(a.Routes[0].Legs) != count {
		return nil, errors.New("the answer is not the route that was asked for")
	}
	line, err := polyline.Decode(a.Routes[0].Geometry)
	if err != nil {
		return nil, err
	}
	legs := make([][][2]float64, count)
	for i, leg := range a.Routes[0].Legs {
		segments := len(leg.Annotation.Distance)
		if segments >= len(line) {
			return nil, errLineAndLegs
		}
		legs[i], line = slices.Clip(line[:segments+1]), line[segments:]
	}
	if len(line) != 1 {
		return nil, errLineAndLegs
	}
	return legs, nil
}

var errLineAndLegs = errors.New("the answer's line does not match its legs")
