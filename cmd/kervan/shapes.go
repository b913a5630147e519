package main

import (
	"context"
	"fmt"

	"github.com/kervan-vrp/kervan/internal/roads/shape"
	"github.com/kervan-vrp/kervan/internal/roads/source"
	"github.com/kervan-vrp/kervan/internal/service/client"
	"github.com/kervan-vrp/kervan/pkg/models"
)

// drawer returns the shapes of a plan's routes, or nil for straight lines.
type drawer func(context.Context, *models.Problem, *models.Plan) *shape.Drawing

// drawerOfJob uses the command's own source of roads or, with none, the service's.
func drawerOfJob(own *source.Source, service *client.Client, id string) drawer {
	return func(ctx context.Context, problem *models.Problem, plan *models.Plan) *shape.Drawing {
		if own != nil || !source.HasRoads(problem) {
			return own.Draw(ctx, problem, plan)
		}
		drawing, err := service.Shapes(ctx, id, plan)
		if err != nil {
			return &shape.Drawing{Note: fmt.Sprintf("%s: %v", source.NotDrawn, err)}
		}
		return drawing
	}
}
