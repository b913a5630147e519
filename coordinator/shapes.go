package coordinator

import (
	"context"
	"net/http"

	"github.com/kervan-vrp/kervan/internal/roads/shape"
	"github.com/kervan-vrp/kervan/pkg/models"
	pb "github.com/kervan-vrp/kervan/proto"
)

// drawingBytesPerOrder covers the roads of a plan's routes as they are found, and its GeoJSON lines.
const drawingBytesPerOrder = 2048

// shapes serves Kervan's own client, which writes a job's files itself.
func (s *service) shapes(w http.ResponseWriter, r *http.Request) error {
	if err := onlyParameters(r); err != nil {
		return err
	}
	var drawing *shape.Drawing
	err := s.withEdit(w, r, func(e edit) error {
		drawing = s.roads.Draw(r.Context(), e.problem, e.plan)
		return nil
	})
	if err != nil {
		return err
	}
	if drawing == nil {
		drawing = &shape.Drawing{Routes: []string{}}
	}
	return sendJSON(w, http.StatusOK, drawing)
}

func (s *service) drawer(ctx context.Context, problem *models.Problem, plan *models.Plan) func() *shape.Drawing {
	return func() *shape.Drawing { return s.roads.Draw(ctx, problem, plan) }
}

func (s *service) bytesToDraw(job *pb.Job) int64 {
	if s.roads == nil {
		return 0
	}
	return drawingBytesPerOrder * int64(job.Orders)
}
