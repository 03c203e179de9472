#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "conic/model.hpp"
#include "model/day.hpp"

/// The models of Huang, Zhang, Wang and Xie. Numbers in brackets are their equations.
namespace feedermarket::misdp {

/// "stem[subject,t]": the name of a variable or constraint.
std::string label(std::string_view stem, std::string_view subject, int t);

/// A flow in one direction, measured at the end that sends it. A reverse one is negative, its current included.
struct DirectedFlow {
  conic::Var p;
  conic::Var q;
  conic::Var l;  ///< Does not exist where the current has no effect and no limit.
  int cone = -1;
};

struct Branch {
  DirectedFlow forward;
  DirectedFlow reverse;
  conic::Var is_forward;
  bool forward_only = false;
};

struct Supply {
  conic::Var p;  ///< Does not exist where nothing is available.
  conic::Var q;
  conic::Var used;    ///< The utilisation label z.
  int capacity = -1;  ///< The constraint p <= z * availability.
};

/// One period of the lower level, (10)-(28), without its objective.
struct UndirectedPeriod {
  int t = 0;
  std::vector<conic::Affine> v;  ///< By node.
  std::vector<Branch> branches;  ///< By node; empty at roots.
  std::vector<int> balances;     ///< By node, the constraint whose multiplier is the DLMP.
  std::vector<conic::Var> imports;
  std::vector<Supply> supplies;  ///< By retailer.
};

UndirectedPeriod add_undirected_period(conic::Model& model, const Day& day, int t);

/// Speeds up a solve and changes no optimum: fixes the directions that are known, and adds to each branch the signed
/// cone, which either direction's cone implies but their relaxation does not.
void add_direction_aids(conic::Model& model, const Day& day, const UndirectedPeriod& period);

/// Moves each branch's flow wholly to the direction that it has on balance. Within the signed cone that is feasible.
void round_directions(const Day& day, const UndirectedPeriod& period, conic::Point& point);

/// The most by which a squared current differs from what its flow needs. Branches without impedance, on which it has
/// no effect, are passed over.
double largest_cone_slack(const Day& day, const UndirectedPeriod& period, const conic::Point& point);

}  // namespace feedermarket::misdp
