// Makes a ResourceShop of the arrays in jspga/model/resource_arrays.py.
#pragma once

#include "../common/shop_binding.hpp"
#include "resource_shop.hpp"

namespace jspga::general {

inline void fill(ResourceShop& shop, nanobind::handle arrays, nanobind::handle more) {
    jspga::fill(shop, arrays);
    const auto rows = [&](const char* name, auto visit) {
        const auto table = nanobind::cast<Array<const Time, 2>>(more.attr(name));
        for (std::size_t i = 0; i < table.shape(0); ++i) visit(&table(i, 0));
    };
    const auto calendar = [&](Time number) {
        shop.calendars.resize(std::max<std::size_t>(shop.calendars.size(), number + 1));
        return int(number);
    };
    rows("machines", [&](const Time* row) {
        shop.calendar_of.push_back(calendar(row[0]));
        shop.capacity.push_back(row[1]);
        shop.has_ovens |= row[1] > 0;
    });
    rows("pools", [&](const Time* row) {
        shop.pools.push_back({shop.members, int(row[1]), calendar(row[0])});
        shop.members += row[1];
    });
    rows("breaks", [&](const Time* row) {
        shop.calendars.at(row[0]).add_break(row[1], row[2]);
        shop.has_breaks = true, shop.last_listed = std::max(shop.last_listed, row[2]);
    });
    rows("repeats", [&](const Time* row) { shop.calendars.at(row[0]).repeat(row[1], row[2]); });
    rows("terms", [&](const Time* row) {
        shop.terms.push_back({row[0], row[1], row[2], row[3], row[4], row[5], int(row[6]), 0, 0});
    });
    require(shop.terms.size() == shop.operations.size() &&
            shop.capacity.size() == shop.machines.size());
    rows("able", [&](const Time* row) { shop.able.push_back(row[0]); });
    shop.first_choices.resize(shop.size());
    rows("needs", [&](const Time* row) {
        Terms& terms = shop.terms.at(row[0]);
        if (terms.needs++ == 0) terms.first_need = shop.needs.size();
        require(terms.needs <= most_needs);
        shop.needs.push_back(
            {row[1] == none ? never : row[1], int(row[0]), int(row[2]), int(row[3])});
        shop.first_choices.push_back(row[4]);
        shop.has_choice_of_pools |= row[3] > 1;
    });
}

}  // namespace jspga::general
