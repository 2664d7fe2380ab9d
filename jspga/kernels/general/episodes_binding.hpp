// A batch of episodes, which writes into the arrays of jspga/dispatch/features.py.
#pragma once

#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/vector.h>

#include "episode.hpp"
#include "shop_binding.hpp"

namespace jspga::general {

template <class Number>
class Episodes {
public:
    explicit Episodes(nanobind::handle arrays) { attach(arrays); }
    Episodes(const Episodes&) = delete;

    // Takes the arrays to write into. Those of the options may be None.
    void attach(nanobind::handle arrays) {
        const auto mask = nanobind::cast<Array<bool, 2>>(arrays.attr("mask"), false);
        require(rows_.empty() || (mask.shape(0) == rows_.size() && mask.shape(1) == jobs_));
        rows_.resize(mask.shape(0)), jobs_ = mask.shape(1);
        const std::size_t width =
            nanobind::cast<Array<Number, 3>>(arrays.attr("machine_features")).shape(1);
        require(!first_.width || width == std::size_t(first_.width));
        arrays_ = nanobind::borrow(arrays), first_.width = width;
        point(first_.jobs, "features", jobs_), point(first_.machines, "machine_features", width);
        point(first_.mask, "mask", jobs_), point(first_.operation, "operations", jobs_);
        point(first_.machine, "machines", jobs_), point(finished_, "finished", 1);
        point(makespans_, "makespans", 1), point(values_, "values", 1);
        if (arrays.attr("machine_mask").is_none()) return;
        point(first_.machine_mask, "machine_mask", jobs_ * width);
        point(first_.options, "option_features", jobs_ * width);
        for (std::size_t row = 0; row < rows_.size(); ++row)
            if (rows_[row].episode) show(row);
    }

    void start(std::size_t row, nanobind::object shared, int candidates) {
        EpisodeShop& own = nanobind::cast<EpisodeShop&>(shared);
        require(own.shop.jobs.size() <= jobs_ && int(own.shop.machines.size()) <= first_.width);
        rows_.at(row) = {shared, Episode(own, Candidates(candidates))};
        show(row);
    }

    // Fills each row with a copy of one of another batch's.
    void copy(const Episodes& other, const std::vector<std::size_t>& sources) {
        require(sources.size() == rows_.size() && &other != this);
        require(other.jobs_ == jobs_ && other.first_.width == first_.width);
        for (std::size_t row = 0; row < rows_.size(); ++row) {
            rows_[row] = other.rows_.at(sources[row]);
            show(row);
        }
    }

    // Steps every unfinished episode and returns none, or steps none and returns the first row
    // whose action is no candidate.
    std::int64_t step(Array<const std::int64_t> jobs,
                      std::optional<Array<const std::int64_t>> machines) {
        require(jobs.size() == rows_.size() && (!machines || machines->size() == rows_.size()));
        for (std::size_t row = 0; row < rows_.size(); ++row) {
            if (episode(row).is_done()) continue;
            const std::int64_t machine = machines ? (*machines)(row) : none;
            rows_[row].chosen = episode(row).candidate(jobs(row), machine);
            if (rows_[row].chosen == none || (machines && machine < 0)) return row;
        }
        for (std::size_t row = 0; row < rows_.size(); ++row) {
            const std::size_t ahead = row + 2;
            if (ahead < rows_.size() && !episode(ahead).is_done())
                episode(ahead).prefetch(jobs(ahead));
            if (episode(row).is_done()) continue;
            rows_[row].episode->step(jobs(row), rows_[row].chosen, observation(row));
            show_totals(row);
        }
        return none;
    }

    bool is_done() const {
        return std::all_of(finished_, finished_ + rows_.size(), [](bool is) { return is; });
    }

    // Lists the job and the machine of each step that an episode has taken.
    std::vector<std::pair<int, int>> actions(std::size_t row) const {
        std::vector<std::pair<int, int>> found;
        for (const Episode::Placed& placed : episode(row).placed())
            found.emplace_back(episode(row).shop().operations[placed.operation].job,
                               placed.machine);
        return found;
    }

    // Writes a row for each operation of each episode. It has the start, the option and the
    // operation before it on its machine, or none for all three.
    void write_placed(Array<Time, 2> out) const {
        require(out.shape(1) == 3);
        std::fill_n(out.data(), out.size(), none);
        for (std::size_t row = 0, first = 0; row < rows_.size(); ++row) {
            const Shop& shop = episode(row).shop();
            require(first + shop.size() <= out.shape(0));
            std::vector<int> last(shop.machines.size(), none);
            for (const auto& [start, v, machine] : episode(row).placed()) {
                out(first + v, 0) = start, out(first + v, 1) = shop.option_on(v, machine);
                out(first + v, 2) = std::exchange(last[machine], v);
            }
            first += shop.size();
        }
    }

private:
    struct Row {
        nanobind::object shared;  // which the episode refers to
        std::optional<Episode> episode;
        int chosen = none;
    };

    template <class T>
    void point(T*& pointer, const char* name, std::size_t per_row) {
        using AnyArray = nanobind::ndarray<nanobind::c_contig, nanobind::device::cpu>;
        const auto array = nanobind::cast<AnyArray>(arrays_.attr(name), false);
        require(array.nbytes() == rows_.size() * per_row * sizeof(T));
        pointer = static_cast<T*>(array.data());
    }

    const Episode& episode(std::size_t row) const {
        require(row < rows_.size() && rows_[row].episode);
        return *rows_[row].episode;
    }

    Observation<Number> observation(std::size_t row) const {
        Observation<Number> seen = first_;
        const std::size_t jobs = row * jobs_;
        seen.jobs += jobs, seen.mask += jobs, seen.operation += jobs, seen.machine += jobs;
        seen.machines += row * seen.width;
        if (seen.options) seen.options += jobs * seen.width, seen.machine_mask += jobs * seen.width;
        return seen;
    }

    void show(std::size_t row) {
        const Observation<Number> seen = observation(row);
        const std::size_t options = seen.options ? jobs_ * seen.width : 0;
        std::fill_n(seen.jobs, jobs_, JobFeatures<Number>{});
        std::fill_n(seen.machines, seen.width, MachineFeatures<Number>{});
        std::fill_n(seen.options, options, OptionFeatures<Number>{});
        std::fill_n(seen.mask, jobs_, false), std::fill_n(seen.machine_mask, options, false);
        std::fill_n(seen.operation, jobs_, none), std::fill_n(seen.machine, jobs_, none);
        episode(row).show(seen);
        show_totals(row);
    }

    void show_totals(std::size_t row) {
        const Episode& own = episode(row);
        finished_[row] = own.is_done(), makespans_[row] = own.makespan(),
        values_[row] = own.value();
    }

    nanobind::object arrays_;
    std::vector<Row> rows_;
    std::size_t jobs_ = 0;
    Observation<Number> first_{};
    bool* finished_ = nullptr;
    double *makespans_ = nullptr, *values_ = nullptr;
};

inline void bind_episode_shop(nanobind::module_& module) {
    const auto make = [](EpisodeShop* self, const Shop& shop, double time_scale,
                         double weight_scale, double value_scale, std::vector<bool> has_due_date) {
        require(!shop.has_joint_timing && !shop.has_breaks);
        new (self)
            EpisodeShop(shop, {time_scale, weight_scale, value_scale}, std::move(has_due_date));
    };
    nanobind::class_<EpisodeShop>(module, "EpisodeShop")
        .def("__init__", make, nanobind::keep_alive<1, 2>());
}

template <class Number>
void bind_episodes(nanobind::module_& module, const char* name) {
    using Batch = Episodes<Number>;
    nanobind::class_<Batch>(module, name)
        .def(nanobind::init<nanobind::handle>())
        .def("attach", &Batch::attach)
        .def("start", &Batch::start)
        .def("copy", &Batch::copy)
        .def("step", &Batch::step, nanobind::arg("jobs"), nanobind::arg("machines").none())
        .def("actions", &Batch::actions)
        .def("is_done", &Batch::is_done)
        .def("write_placed", &Batch::write_placed);
}

}  // namespace jspga::general
