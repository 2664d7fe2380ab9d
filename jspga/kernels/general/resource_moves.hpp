// The moves of a Plan, and more that follow a critical path through people, tools and loads.
#pragma once

#include "moves.hpp"
#include "resource_plan.hpp"

namespace jspga::general {

class ResourceMoves : Moves<ResourcePlan> {
public:
    using Moves::Moves;

    ResourceMove& draw();
    ResourceMove& draw_towards_old();

private:
    void change_the_holder(int v);
    void change_pool(int v, int need);
    void shift_a_little(int v);
    void change_its_load(int v);
    void join_a_load(int v);
};

}  // namespace jspga::general
