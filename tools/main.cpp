#include "tools/program.hpp"

int main(int count, char** words) { return riskway::run_program(count, words); }
