// An outside program for jspga: simulated annealing on a sequence of job numbers.
//
//     anneal INSTANCE SEED SECONDS HEAT
//
// It reads OR-Library text, and prints each better schedule as one line of JSON.
#include <algorithm>
#include <chrono>
#include <cmath>
#include <fstream>
#include <iostream>
#include <random>
#include <sstream>
#include <string>
#include <vector>

struct Operation {
    int machine;
    long duration, start;
};
std::vector<std::vector<Operation>> jobs;

// A job's k-th mention in the sequence is its k-th operation. This sets the starts.
long makespan(const std::vector<int>& sequence, int machines) {
    std::vector<long> job_free(jobs.size()), machine_free(machines);
    std::vector<int> next(jobs.size());
    for (const int job : sequence) {
        Operation& op = jobs[job][next[job]++];
        op.start = std::max(job_free[job], machine_free[op.machine]);
        job_free[job] = machine_free[op.machine] = op.start + op.duration;
    }
    return *std::max_element(job_free.begin(), job_free.end());
}

void print_schedule() {
    std::cout << "{\"starts\": [";
    for (const auto& job : jobs) {
        std::cout << (&job == &jobs.front() ? "[" : ", [");
        for (const Operation& op : job) std::cout << (&op == &job.front() ? "" : ", ") << op.start;
        std::cout << "]";
    }
    std::cout << "]}" << std::endl;  // endl flushes the line, so that it arrives at once
}

void move(std::vector<int>& sequence, int from, int to) {
    const int job = sequence[from];
    sequence.erase(sequence.begin() + from);
    sequence.insert(sequence.begin() + to, job);
}

int main(int count, char** arguments) {
    if (count != 5) return 2;
    const auto began = std::chrono::steady_clock::now();
    std::ifstream file(arguments[1]);
    std::mt19937 random(std::stoi(arguments[2]));
    const double seconds = 0.98 * std::stod(arguments[3]), heat = std::stod(arguments[4]);

    int job_count, machines;
    file >> job_count >> machines >> std::ws;
    jobs.resize(job_count);
    std::vector<int> sequence;
    for (int job = 0; job < job_count; ++job) {
        std::string line;
        std::getline(file, line);
        std::istringstream pairs(line);
        for (Operation op; pairs >> op.machine >> op.duration; sequence.push_back(job))
            jobs[job].push_back(op);
    }

    std::shuffle(sequence.begin(), sequence.end(), random);
    long current = makespan(sequence, machines), best = current;
    print_schedule();
    std::exponential_distribution<double> chance;
    for (double spent = 0; spent < seconds;) {
        const int from = random() % sequence.size(), to = random() % sequence.size();
        move(sequence, from, to);
        const long tried = makespan(sequence, machines);
        if (tried < best) best = tried, print_schedule();
        if (tried - current <= heat * (1 - spent / seconds) * chance(random))
            current = tried;
        else
            move(sequence, to, from);
        spent = std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count();
    }
}
