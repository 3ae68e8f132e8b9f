#include "planner/map/lane_index.hpp"

#include <algorithm>
#include <cmath>

namespace riskway {
namespace {

std::vector<LaneStretch> pieces_of(const Lanes& lanes) {
  constexpr double usual_length = 15;  // m
  constexpr double most_pieces = 1000;
  std::vector<LaneStretch> pieces;
  for (int lane = 0; lane < std::ssize(lanes); ++lane) {
    const double length = lanes[lane].centerline.length();
    const int count = static_cast<int>(std::min(std::ceil(length / usual_length), most_pieces));
    for (int k = 0; k < count; ++k) pieces.push_back({lane, length * k / count, length * (k + 1) / count});
  }
  return pieces;
}

BoxIndex boxes_round(const Lanes& lanes, const std::vector<LaneStretch>& pieces) {
  std::vector<Eigen::AlignedBox2d> boxes;
  std::vector<Eigen::Vector2d> points;
  for (const LaneStretch& piece : pieces) {
    points.clear();
    lanes[piece.lane].centerline.copy_between(piece.from, piece.to, points);
    Eigen::AlignedBox2d& box = boxes.emplace_back();
    for (const Eigen::Vector2d& point : points) box.extend(point);
  }
  return BoxIndex(boxes);
}

}  // namespace

LaneIndex::LaneIndex(const Lanes& lanes) : pieces_(pieces_of(lanes)), boxes_(boxes_round(lanes, pieces_)) {
  // A boundary may flare, as at the mouth of a junction.
  for (const Lane& lane : lanes)
    reach_ = std::max(reach_, lane.left.line || lane.right.line ? lane.width : lane.width / 2);
}

std::vector<LaneSpot> LaneIndex::near(const Lanes& lanes, const Eigen::Vector2d& point, double radius) const {
  std::vector<LaneSpot> spots;
  const std::vector<int> found = boxes_.near(point, radius);
  for (std::size_t first = 0, last = 0; first < found.size(); first = ++last) {
    // Pieces that follow each other are one pass.
    const int lane = pieces_[found[first]].lane;
    while (last + 1 < found.size() && found[last + 1] == found[last] + 1 && pieces_[found[last + 1]].lane == lane)
      ++last;
    const Polyline& line = lanes[lane].centerline;
    const PolylinePlace place = line.locate(point, pieces_[found[first]].from, pieces_[found[last]].to);
    const double station = std::clamp(place.station, 0.0, line.length());
    const double distance = std::hypot(place.station - station, place.offset);
    if (distance <= radius) spots.push_back({lane, station, place.offset, distance, line.pose_at(station).heading});
  }
  return spots;
}

std::vector<LaneSpot> LaneIndex::under(const Lanes& lanes, const Eigen::Vector2d& point) const {
  std::vector<LaneSpot> spots = near(lanes, point, reach_);
  std::erase_if(spots, [&](const LaneSpot& spot) {
    return !spot.is_abreast() || !lanes[spot.lane].spans(point, {spot.station, spot.offset});
  });
  return spots;
}

}  // namespace riskway
