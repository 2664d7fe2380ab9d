#include "resource_moves.hpp"

namespace jspga::general {

ResourceMove& ResourceMoves::draw() {
    clear();
    const int v = some_operation();
    const ResourceShop& shop = plan_.shop();
    makes_room_ = random_.chance(0.5);
    carries_loads_ = shop.has_ovens && random_.chance(0.7);
    move_.picks = shop.has_choice_of_pools && random_.chance(0.7);
    move_.repairs = shop.has_choice_of_pools && random_.chance(0.7);
    move_.picks_for = shop.has_choice_of_pools && random_.chance(0.1) ? random_.below(40) : 0;
    if (shop.capacity[plan_.option(v).machine] && random_.chance(0.6))
        change_its_load(v);
    else if (plan_.need_waited_for(v) != none && random_.chance(0.5))
        change_the_holder(v);
    else if (shop.terms[v].needs && random_.chance(0.1))
        change_pool(v, random_.below(shop.terms[v].needs));
    else if (shop.terms[v].needs && random_.chance(0.1))
        shift_a_little(v);
    else
        move_on_machines(v);
    return checked();
}

ResourceMove& ResourceMoves::draw_towards_old() {
    carries_loads_ = move_.picks = move_.repairs = false, move_.picks_for = 0;
    for (const Shift& shift : Moves::draw_towards_old()) {
        const int v = shift.operation, team = plan_.shop().team_at(v);
        if (plan_.old_slot(v).option != shift.option) continue;
        move_.choices.push_back({v, plan_.old_choice(v)});
        for (int index = team; index < team + plan_.shop().terms[v].needs; ++index)
            if (plan_.old_choice(team) != none)
                move_.choices.push_back({index, plan_.old_choice(index)});
    }
    return move_;
}

// It waited for a person or tool. It goes first, or it or the one that it waited for takes another.
void ResourceMoves::change_the_holder(int v) {
    const ResourceShop& shop = plan_.shop();
    const int u = plan_.cause(v), need = plan_.need_waited_for(v);
    if (shop.needs[shop.terms[v].first_need + need].able > 1 && random_.chance(0.3)) {
        if (random_.chance(0.5)) return change_pool(v, need);
        const int* team = plan_.team(u);
        const int held = std::find(team, team + shop.terms[u].needs, plan_.team(v)[need]) - team;
        return change_pool(u, held % shop.terms[u].needs);
    }
    if (random_.chance(0.5)) return send(u, plan_.place(v) + 1, plan_.chosen(u));
    int passed = u;
    for (int left = steps(); --left > 0 && plan_.cause(passed) != none;)
        passed = plan_.cause(passed);
    send(v, plan_.place(passed), plan_.chosen(v));
}

// If another of its needs has the last of that pool, the two exchange.
void ResourceMoves::change_pool(int v, int k) {
    const ResourceShop& shop = plan_.shop();
    const Terms& terms = shop.terms[v];
    const Need& need = shop.needs[terms.first_need + k];
    const int *team = plan_.team(v), pool = shop.able[need.first_able + random_.below(need.able)];
    if (pool == team[k]) return shift_a_little(v);
    if (!shop.has_spare(v, team, k, pool)) {
        const int other = std::find(team, team + terms.needs, pool) - team;
        if (!shop.can_meet(terms.first_need + other, team[k])) return;
        move_.choices.push_back({shop.team_at(v) + other, team[k]});
    }
    move_.choices.push_back({shop.team_at(v) + k, pool});
    move_.picks = false;
    random_.chance(0.5) ? shift_a_little(v) : send(v, plan_.place(v), plan_.chosen(v));
}

void ResourceMoves::shift_a_little(int v) {
    const Time by = (2 * random_.uniform() - 1) * 1.5 * mean_duration_;
    send(v, plan_.first_place_from(plan_.start(v) + by), plan_.chosen(v));
}

// It joins another load, or leaves its own for one just before or after that.
void ResourceMoves::change_its_load(int v) {
    const int first = plan_.between_loads(plan_.place(v), true);
    const int end = plan_.between_loads(plan_.place(v) + 1, false);
    if (end - first == 1 || random_.chance(0.75)) return join_a_load(v);
    carries_loads_ = false;
    if (const int place = plan_.place(v);
        random_.chance(0.3) && place > first) {  // with all behind it
        note(v, place, plan_.chosen(v), true);
    } else {
        send(v, random_.chance(0.5) ? first : end, plan_.chosen(v));
        if (place == first) move_.choices.push_back({plan_.at(first + 1), false});
    }
    move_.choices.push_back({v, false});
}

// One of the nearest of its family. If that has no room, one of its operations changes sides.
void ResourceMoves::join_a_load(int v) {
    const ResourceShop& shop = plan_.shop();
    const Operation& operation = shop.operations[v];
    const int option = operation.first_option + random_.below(operation.options);
    const int oven = shop.options[option].machine, way = random_.chance(0.5) ? 1 : -1;
    const int own_first = plan_.between_loads(plan_.place(v), true);
    const int own_end = plan_.between_loads(plan_.place(v) + 1, false);
    int i = way > 0 ? own_end : own_first - 1;
    for (int left = 40 * shop.machines.size(), count = steps();; i += way) {
        if (i < 0 || i >= shop.size() || !shop.capacity[oven] || --left == 0) return;
        const int u = plan_.at(i);
        const bool is_alike =
            plan_.option(u).machine == oven && shop.terms[u].family == shop.terms[v].family;
        if (is_alike && !plan_.choice(u) && --count == 0) break;
    }
    const int end = plan_.between_loads(i + 1, false);
    Time room = shop.capacity[oven] - shop.terms[v].size;
    for (int k = i; k < end; ++k) room -= shop.terms[plan_.at(k)].size;
    const auto join = [&](int u, int first, int end, int option) {
        // It goes to the side that it comes from, so that what it drags along stays outside.
        const bool is_later = plan_.place(u) > first;
        send(u, is_later ? end : first, option);
        move_.choices.push_back({u, is_later});
        if (!is_later) move_.choices.push_back({plan_.at(first), true});
    };
    const bool merges = room > 0 && option == plan_.chosen(v) && random_.chance(0.3);
    carries_loads_ = false;
    if (merges) {
        for (int k = own_first; k < own_end; ++k)
            send(plan_.at(k), way > 0 ? i : end, plan_.chosen(plan_.at(k)));
        return move_.choices.push_back({plan_.at(way > 0 ? i : own_first), true});
    }
    if (plan_.place(v) == own_first && own_end > own_first + 1)
        move_.choices.push_back({plan_.at(own_first + 1), false});
    join(v, i, end, option);
    if (room < 0) {
        const int u = plan_.at(i + random_.below(end - i));
        if (const int back = shop_.option_on(u, plan_.option(v).machine); back != none) {
            if (u == plan_.at(i) && way < 0) move_.choices.push_back({v, end > i + 1});
            join(u, own_first, own_end, back);
            if (way < 0 && plan_.place(v) == own_first && own_end > own_first + 1)
                move_.choices.push_back({plan_.at(own_first + 1), true});
        }
    }
}

}  // namespace jspga::general
