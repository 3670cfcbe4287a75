// The area of the convex hull of points in the plane, by Graham's scan. One bug is planted here. To find it:
//   g++ -o area area.cpp
//   exactdd stress --command ./area --exchange plain --keep-alive --task volume --points --dims 2 --well-conditioned
#include <algorithm>
#include <iomanip>
#include <iostream>
#include <vector>

struct Point {
  double x, y;
};

double turn(Point from, Point p, Point q) {
  return (p.x - from.x) * (q.y - from.y) - (p.y - from.y) * (q.x - from.x);
}

double area(std::vector<Point> points) {
  auto is_lower = [](Point p, Point q) { return p.y < q.y || (p.y == q.y && p.x < q.x); };
  Point lowest = *std::min_element(points.begin(), points.end(), is_lower);
  auto is_lowest = [&](Point p) { return !is_lower(lowest, p); };
  points.erase(std::remove_if(points.begin(), points.end(), is_lowest), points.end());
  std::stable_sort(points.begin(), points.end(), [&](Point p, Point q) { return turn(lowest, p, q) > 0; });

  std::vector<Point> hull{lowest};
  for (Point p : points) {
    while (hull.size() > 1 && turn(hull[hull.size() - 2], hull.back(), p) <= 0) hull.pop_back();
    hull.push_back(p);
  }
  double twice = 0;
  for (size_t i = 2; i < hull.size(); ++i) twice += turn(lowest, hull[i - 1], hull[i]);
  return twice / 2;
}

int main() {
  size_t rows, columns;
  while (std::cin >> rows >> columns) {
    std::vector<Point> points(rows);
    for (Point& p : points) std::cin >> p.x >> p.y;
    std::cout << std::setprecision(17) << area(points) << std::endl;  // endl sends the line at once
  }
}
