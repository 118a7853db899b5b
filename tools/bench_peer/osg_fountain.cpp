#include "bench/scenes.hpp"

#include <osgParticle/AccelOperator>
#include <osgParticle/DampingOperator>
#include <osgParticle/ModularEmitter>
#include <osgParticle/ModularProgram>
#include <osgUtil/CullVisitor>

#include <memory>
#include <stdexcept>

namespace mote::bench {
namespace {

// Exposes process(), which the scene graph normally calls during culling, so that the timing excludes
// traversal.
template <class Processor>
struct Direct : Processor {
    using Processor::process;
};

} // namespace

Workload osg_fountain(const Fountain& fountain) {
    const osg::ref_ptr system = new osgParticle::ParticleSystem;
    osgParticle::Particle& particle_template = system->getDefaultParticleTemplate();
    particle_template.setLifeTime(Fountain::lifetime);
    particle_template.setSizeRange({0.1F, 0.02F});
    particle_template.setAlphaRange({1, 0});
    particle_template.setColorRange({{1, 1, 1, 1}, {0, 0.25F, 0.6F, 1}});
    if (fountain.is_sorted)
        system->setSortMode(osgParticle::ParticleSystem::SORT_BACK_TO_FRONT);

    const osg::ref_ptr counter = new osgParticle::RandomRateCounter;
    const auto rate = static_cast<float>(static_cast<double>(fountain.particles) / Fountain::lifetime);
    counter->setRateRange(rate, rate);
    const osg::ref_ptr shooter = new osgParticle::RadialShooter;
    shooter->setThetaRange(0, osg::DegreesToRadians(float{Fountain::spread}));
    shooter->setInitialSpeedRange(Fountain::min_speed, Fountain::max_speed);
    const osg::ref_ptr emitter = new Direct<osgParticle::ModularEmitter>;
    emitter->setCounter(counter);
    emitter->setShooter(shooter);

    const osg::ref_ptr gravity = new osgParticle::AccelOperator;
    gravity->setToGravity();
    const osg::ref_ptr drag = new osgParticle::DampingOperator;
    drag->setDamping(static_cast<float>(1 - Fountain::drag)); // The fraction of velocity kept per second.
    const osg::ref_ptr program = new Direct<osgParticle::ModularProgram>;
    program->addOperator(gravity);
    program->addOperator(drag);
    for (osgParticle::ParticleProcessor* processor :
         std::array<osgParticle::ParticleProcessor*, 2>{emitter, program}) {
        processor->setParticleSystem(system);
        processor->setReferenceFrame(osgParticle::ParticleProcessor::ABSOLUTE_RF);
    }

    const osg::ref_ptr camera = new osgUtil::CullVisitor;
    const osg::ref_ptr viewport = new osg::Viewport(0, 0, 1280, 720);
    camera->pushViewport(viewport);
    camera->pushProjectionMatrix(new osg::RefMatrix(osg::Matrix::perspective(45, 16.0 / 9, 0.1, 100)));
    camera->pushModelViewMatrix(
        new osg::RefMatrix(osg::Matrix::lookAt({-9, -12, 2}, {0, 0, 2}, osg::Vec3d(0, 0, 1))),
        osg::Transform::ABSOLUTE_RF);

    const auto step = [system, emitter, program, camera] {
        constexpr double seconds = 1.0 / 60;
        emitter->process(seconds);
        program->process(seconds);
        system->update(seconds, *camera);
    };
    for (int i = 0; i < 140; ++i)
        step();
    const double alive = system->numParticles() - system->numDeadParticles();
    if (std::abs(alive / static_cast<double>(fountain.particles) - 1) > 0.02)
        throw std::logic_error("osgParticle's fountain has " + std::to_string(alive) +
                               " particles, so it is not the same work");
    return step;
}

} // namespace mote::bench
