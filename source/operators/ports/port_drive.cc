#include "port_drive.h"

namespace hpmaxwell
{
  PortDrive::PortDrive(const Model &model, const Port *excited)
    : models(PortModel::of_all(model))
    , excited(excited)
    , excited_index(excited ? excited - model.ports.data() : 0)
  {
  }

  unsigned int
  PortDrive::n_signals() const
  {
    return excited ? models[excited_index]->n_signals : 0;
  }

  void
  PortDrive::launch(const double time, double *signals) const
  {
    if (excited)
      models[excited_index]->launch(excited->waveform.value(), time, signals);
  }

  PortStates
  PortDrive::at_rest() const
  {
    PortStates states;
    for (const auto &model : models)
      states.push_back(model->filter(1).rest());
    return states;
  }
} // namespace hpmaxwell
